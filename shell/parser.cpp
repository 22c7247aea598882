#include "shell/parser.h"

#include "shell/wildcard.h"

namespace shell {

Result<ParsedLine> parse(StringView line) {
    ParsedLine parsed;
    bool in_word = false;
    for (usize at = 0; at < line.size(); at++) {
        const StringView character = line.substr(at, 1);
        const bool quoted = parsed.open_quote;
        if (!quoted && character == "&" && line.substr(at + 1).trimmed().empty()) {
            parsed.background = true;
            in_word = false;
            continue;
        }
        if (!quoted && character.trimmed().empty()) {
            in_word = false;
            continue;
        }
        if (!replace(in_word, true)) {
            parsed.last_word_start = at;
            TRY(parsed.words.push_back(""));
            TRY(parsed.is_pattern.push_back(false));
        }
        if (quoted && line.substr(at).starts_with("\"\"")) {
            at++;
        } else if (character == "\"") {
            parsed.open_quote = !quoted;
            continue;
        }
        TRY(parsed.words.extend_last(character));
        parsed.is_pattern.back() |= !quoted && has_wildcard(character);
    }
    if (!in_word)
        parsed.last_word_start = line.size();
    return parsed;
}

} // namespace shell
