// A Terminal whose cells a test can read back as text.
#pragma once

#include "drivers/console/cp437.h"
#include "drivers/console/terminal.h"
#include "kernel/lib/utf8.h"
#include "tests/host/support/host_kernel.h"

struct Screen final : Writer {
    Screen() { terminal.write(console::clear_screen); }

    void write(StringView text) override {
        terminal.write(text);
        sent.write(text);
    }
    // `count` rows end to end, without the blanks after them.
    std::string text(usize first_row, usize count = 1) const {
        host::StringWriter out;
        for (usize row = first_row; row < first_row + count; row++)
            for (const console::Cell cell : terminal.visible_row(row))
                utf8::encode(out, cp437::to_unicode(cell & 0xFF));
        return out.text.substr(0, out.text.find_last_not_of(' ') + 1);
    }
    usize cursor() const {
        return terminal.cursor_row() * console::columns + terminal.cursor_column();
    }

    console::Terminal terminal;
    host::StringWriter sent;
};
