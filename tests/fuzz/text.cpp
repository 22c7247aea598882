// Everything that parses text: names, command lines, wildcards, keys and the terminal.
#include "drivers/console/keyboard.h"
#include "drivers/console/terminal.h"
#include "fs/names.h"
#include "kernel/lib/text_filter.h"
#include "shell/line_editor.h"
#include "shell/parser.h"
#include "shell/wildcard.h"
#include "tests/fuzz/fuzz.h"

#include <memory>

void fuzz(ConstBytes input) {
    const StringView text(input);
    const usize middle = text.size() / 2;
    (void)parse_number(text);
    (void)shell::parse(text);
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
