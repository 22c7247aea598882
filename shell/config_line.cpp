#include "shell/config_line.h"

#include "shell/listing.h"

namespace shell {

ConfigLine parse_config_line(StringView line) {
    line = line.trimmed();
    if (is_remark(line) || line[0] == ';')
        return {};
    if (line[0] == '[')
        return {ConfigLine::Kind::section, line.substr(1, line.find(']') - 1).trimmed(), {}};
    const StringView name =
        line.substr(0, min(line.find('='), min(line.find(' '), line.find('\t'))));
    StringView value = line.substr(name.size()).trimmed();
    if (value.starts_with("="))
        value = value.substr(1).trimmed();
    return {ConfigLine::Kind::setting, name, value};
}

StringView take_word(StringView& text) {
    text = text.trimmed();
    const bool quoted = text.starts_with("\"");
    text = text.substr(quoted ? 1 : 0);
    const StringView word =
        text.substr(0, quoted ? text.find('"') : min(text.find(' '), text.find('\t')));
    text = text.substr(min(word.size() + 1, text.size())).trimmed();
    return word;
}

bool is_remark(StringView line) {
    line = line.trimmed();
    constexpr StringView rem = "REM";
    return line.empty() ||
           (line.substr(0, rem.size()).equals_ignoring_case(rem) &&
            (line.size() == rem.size() || StringView(" \t=:;,").contains(line[rem.size()])));
}

StringView without_load_high(StringView line) {
    StringView rest = line;
    const StringView word = take_word(rest);
    if (!word.equals_ignoring_case("LH") && !word.equals_ignoring_case("LOADHIGH"))
        return line;
    for (StringView region; is_switch(rest, 'L', region);) // which block of upper memory
        take_word(rest);
    return rest;
}

bool is_program(StringView path, StringView program, StringView extension) {
    const StringView name = path.substr(last_name_start(path));
    return name.substr(0, program.size()).equals_ignoring_case(program) &&
           (name.size() == program.size() ||
            name.substr(program.size()).equals_ignoring_case(extension));
}

static bool has_extension(StringView path, StringView extension) {
    return path.size() > extension.size() &&
           path.substr(path.size() - extension.size()).equals_ignoring_case(extension);
}

bool is_batch_file(StringView path) {
    return has_extension(path, ".BAT");
}

bool is_dos_program(StringView path) {
    return has_extension(path, ".COM") || has_extension(path, ".EXE");
}

bool is_switch(StringView word, char letter, StringView& value) {
    if (word.size() < 2 || word[0] != '/' || to_upper(word[1]) != letter ||
        (word.size() > 2 && word[2] != ':'))
        return false;
    value = word.substr(min<usize>(word.size(), 3));
    return true;
}

Result<char> parse_letter(StringView text) {
    if (text.empty() || !is_letter(text[0]) || (text.size() > 1 && text.substr(1) != ":"))
        return Error{Errc::invalid_argument, "a drive letter is one of A to Z"};
    return to_upper(text[0]);
}

void substitute(Writer& out, StringView line, Span<const StringView> parameters) {
    for (usize at = 0; at < line.size(); at++) {
        const char next = line[at] == '%' && at + 1 < line.size() ? line[at + 1] : '\0';
        const usize index = next - '0';
        if (!is_digit(next))
            out.put(line[at]);
        else if (index < parameters.size())
            out.write(parameters[index]);
        at += is_digit(next) || next == '%' ? 1 : 0;
    }
}

} // namespace shell
