#include "shell/completion.h"

#include "fs/names.h"
#include "kernel/lib/utf8.h"
#include "shell/command.h"
#include "shell/config_line.h"
#include "shell/listing.h"
#include "shell/parser.h"
#include "shell/wildcard.h"

namespace shell {
namespace {

// The start of `a` that `b` starts with too, ignoring case.
StringView common_start(StringView a, StringView b) {
    StringView rest = a;
    usize length = 0;
    while (!rest.empty() && !b.empty() &&
           fs::fold_case(utf8::take(rest)) == fs::fold_case(utf8::take(b)))
        length = a.size() - rest.size();
    return a.substr(0, length);
}

Result<void> offer(StringView name, StringView suffix, StringView typed, StringList& choices) {
    if (common_start(typed, name) != typed)
        return {};
    TRY(choices.push_back(name));
    return choices.extend_last(suffix);
}

Result<void> offer_commands(StringView typed, StringList& choices) {
    for (const Family* family = Family::first(); family != nullptr; family = family->next())
        for (const Command& command : family->commands())
            TRY(offer(command.name, "", typed, choices));
    return {};
}

enum class Wanted : u8 { anything, programs };

Result<void> offer_names(StringView parent, StringView typed, StringView directory, Wanted wanted,
                         StringList& choices) {
    fs::Location found;
    TRY(fs::locate(parent, directory, found));
    const StringView slash = parent.contains('\\') ? "\\" : "/";
    return for_each_entry(
        found,
        [&](const fs::Entry& entry) {
            if (wanted == Wanted::programs && !is_dos_program(entry.name) &&
                !is_batch_file(entry.name))
                return Result<void>{};
            return offer(entry.name, entry.node.kind == fs::Kind::directory ? slash : "", typed,
                         choices);
        },
        [](StringView, const Error&) { return Result<void>{}; });
}

// The quote of a word that is not finished stays open, so that typing can go on inside it.
void write_word(Writer& out, StringView word, bool quoted, bool finished) {
    quoted |= has_wildcard(word);
    for (const char special : StringView(" \"&<>"))
        quoted |= word.contains(special);
    if (quoted)
        out.put('"');
    for (const char c : word) {
        if (c == '"')
            out.put('"');
        out.put(c);
    }
    if (finished)
        out.write(quoted ? "\" " : " ");
}

} // namespace

Result<void> complete(StringView line, StringView directory, Completion& completion) {
    const ParsedLine parsed = TRY(parse(line));
    const bool in_word = parsed.last_word_start < line.size();
    const StringView word =
        in_word ? (parsed.ends_in_target ? parsed.targets : parsed.words).back() : "";
    const bool is_first = parsed.words.size() == (in_word ? 1 : 0);
    const StringView parent = word.substr(0, last_name_start(word));
    StringList& choices = completion.choices;
    if (!parsed.ends_in_target &&
        (is_first ? parent.empty() : parsed.words[0].equals_ignoring_case("help")))
        TRY(offer_commands(word, choices));
    else
        TRY(offer_names(parent, word.substr(parent.size()), directory, Wanted::anything, choices));
    // Only where no command fits, so that completing a command never waits for a drive.
    if (choices.empty() && is_first && parent.empty() && !parsed.ends_in_target)
        TRY(offer_names("", word, directory, Wanted::programs, choices));
    if (choices.empty())
        return {};

    StringView shared = choices[0];
    for (usize i = 1; i < choices.size(); i++)
        shared = common_start(shared, choices[i]);
    // With nothing to add, the typed letter case stays: it may be what tells two names apart.
    const StringView typed = word.substr(parent.size());
    if (choices.size() > 1 && fs::same_ignoring_case(shared, typed))
        shared = typed;
    fs::PathText longer(parent);
    longer.write(shared);
    const bool finished = choices.size() == 1 && !shared.ends_with("/") && !shared.ends_with("\\");
    completion.start = parsed.last_word_start;
    write_word(completion.text, longer, parsed.open_quote, finished);
    if (longer.overflowed() || completion.text.overflowed())
        return fs::path_too_long;
    return {};
}

} // namespace shell
