// Everything that parses text: names, command lines, CONFIG.SYS, wildcards, keys and the terminal.
#include "drivers/builtin.h"
#include "drivers/console/keyboard.h"
#include "drivers/console/terminal.h"
#include "fs/names.h"
#include "kernel/lib/text_filter.h"
#include "shell/config_line.h"
#include "shell/line_editor.h"
#include "shell/parser.h"
#include "shell/wildcard.h"
#include "tests/fuzz/fuzz.h"

#include <memory>

namespace {

void fuzz_command_line(StringView text) {
    Result<shell::ParsedLine> line = shell::parse(text);
    CHECK(line->targets.size() == line->redirects.size() && line->tail.size() <= text.size());
    CHECK(line->last_word_start <= text.size());
    if (shell::check_finished(*line))
        CHECK(line->targets.size() <= 2 && (line->targets.empty() || !line->words.empty()));
}

void fuzz_script_line(StringView text) {
    const shell::ConfigLine line = shell::parse_config_line(text);
    CHECK(line.name.size() + line.value.size() <= text.size());
    (void)shell::parse_letter(line.value);
    for (StringView rest = shell::without_load_high(line.value), value; !rest.empty();) {
        const usize before = rest.size();
        const StringView word = before % 2 == 0 ? shell::take_word(rest) : take_argument(rest);
        CHECK(rest.size() < before);
        shell::is_switch(word, 'D', value);
        shell::is_program(word, "MSCDEX", ".EXE");
        shell::is_batch_file(word);
    }
    host::StringWriter substituted;
    const StringView parameters[] = {"", "x"};
    shell::substitute(substituted, text, parameters);
    CHECK(substituted.text.size() <= text.size());
}

} // namespace

void fuzz(ConstBytes input) {
    const StringView text(input);
    const usize middle = text.size() / 2;
    (void)parse_number(text);
    fuzz_command_line(text);
    fuzz_script_line(text);
    shell::matches(text.substr(0, middle), text.substr(middle));
    CHECK(fs::same_ignoring_case(text, text));

    host::StringWriter name;
    fs::write_safe(name, text);
    check_safe(host::to_view(name.text));

    host::StringWriter shown;
    TextFilter filter(shown);
    filter.write(text.substr(0, middle));
    filter.write(text.substr(middle));
    filter.finish();
    check_safe(host::to_view(shown.text), "\t\r\n");

    console::Terminal terminal;
    terminal.write(text);
    CHECK(terminal.cursor_row() < console::rows);

    host::StringWriter typed;
    console::ScanCodeDecoder keyboard;
    for (const u8 code : input)
        keyboard.feed(code, typed);
    const auto editor = std::make_unique<shell::LineEditor>(terminal);
    editor->begin(5);
    for (const char key : host::to_string(text) + typed.text)
        if (editor->feed(key) != shell::LineEditor::Event::none)
            editor->begin(5);
}
