#include "shell/parser.h"

#include "shell/wildcard.h"

namespace shell {
namespace {

class Parser {
public:
    explicit Parser(StringView line) : line_(line) {}

    Result<ParsedLine> run() {
        while (at_ < line_.size())
            TRY(step());
        if (!in_word_)
            parsed_.last_word_start = line_.size();
        return moved(parsed_);
    }

private:
    Result<void> step() {
        const StringView rest = line_.substr(at_);
        const char c = rest[0];
        if (parsed_.open_quote)
            return extend_word(rest);
        if (c == '<' || c == '>')
            return begin_redirection(rest);
        if (c == '&' && rest.substr(1).trimmed().empty()) {
            parsed_.background = true;
            end_word();
            at_ = line_.size();
            return {};
        }
        if (c == ' ' || c == '\t') {
            end_word();
            return pass(1, !parsed_.words.empty());
        }
        if (!replace(in_word_, true)) {
            parsed_.last_word_start = at_;
            parsed_.has_pipe |= c == '|' && rest.substr(1, 1).trimmed().empty();
            if (!parsed_.ends_in_target) {
                TRY(parsed_.words.push_back(""));
                TRY(parsed_.is_pattern.push_back(false));
            }
        }
        return extend_word(rest);
    }

    Result<void> begin_redirection(StringView rest) {
        const bool append = rest.starts_with(">>");
        TRY(parsed_.targets.push_back(""));
        TRY(parsed_.redirects.push_back(append           ? Redirect::append
                                        : rest[0] == '>' ? Redirect::output
                                                         : Redirect::input));
        in_word_ = false;
        parsed_.ends_in_target = true;
        return pass(append ? 2 : 1, false);
    }

    Result<void> extend_word(StringView rest) {
        const StringView character = rest.substr(0, 1);
        const bool doubled = parsed_.open_quote && rest.starts_with("\"\"");
        if (character == "\"" && !doubled) {
            parsed_.open_quote = !parsed_.open_quote;
        } else if (parsed_.ends_in_target) {
            TRY(parsed_.targets.extend_last(character));
        } else {
            TRY(parsed_.words.extend_last(character));
            parsed_.is_pattern.back() |= !parsed_.open_quote && has_wildcard(character);
        }
        return pass(doubled ? 2 : 1, parsed_.words.size() > 1);
    }

    void end_word() {
        if (replace(in_word_, false))
            parsed_.ends_in_target = false;
    }

    Result<void> pass(usize count, bool after_first_word) {
        for (const char c : line_.substr(replace(at_, at_ + count), count))
            if (after_first_word && !parsed_.ends_in_target)
                TRY(parsed_.tail.push_back(c));
        return {};
    }

    StringView line_;
    usize at_ = 0;
    bool in_word_ = false;
    ParsedLine parsed_;
};

} // namespace

Result<ParsedLine> parse(StringView line) {
    return Parser(line).run();
}

Result<void> check_finished(const ParsedLine& line) {
    const auto invalid = [](const char* why) { return Error{Errc::invalid_argument, why}; };
    if (line.open_quote)
        return invalid("a double quote is not closed");
    if (line.has_pipe)
        return invalid("there are no pipes: send the output to a file with >, and read it with <");
    if (line.words.empty() && line.background)
        return invalid("there is no command before the &");
    if (line.words.empty() && !line.targets.empty())
        return invalid("there is no command to redirect");
    usize inputs = 0;
    for (usize i = 0; i < line.targets.size(); i++) {
        if (line.targets[i].empty())
            return invalid("a file or device must follow <, > and >>");
        inputs += line.redirects[i] == Redirect::input ? 1 : 0;
    }
    if (inputs > 1 || line.targets.size() - inputs > 1)
        return invalid("a command has only one input and one output");
    return {};
}

} // namespace shell
