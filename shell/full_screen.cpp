#include "shell/full_screen.h"

#include "drivers/console/console.h"
#include "shell/terminal.h"

namespace shell {

namespace {

// xterm's second screen, and no cursor.
constexpr StringView take_screen = "\x1b[?1049h\x1b[?25l";
constexpr StringView give_back_screen = "\x1b[?25h\x1b[?1049l";
constexpr StringView banner = "\x1b[97;44m";

} // namespace

FullScreen::FullScreen(StringView title) {
    print(terminal, "{}{}", take_screen, console::clear_screen);
    print(terminal, "{}  {:<78}{}", banner, title, colour::plain);
}

FullScreen::~FullScreen() {
    terminal.write(give_back_screen);
}

void FullScreen::show(usize row, StringView text) {
    if (text == shown_[row].view())
        return;
    shown_[row].assign(text);
    print(terminal, "\x1b[{}H{}{}\x1b[K", row + 1, text, colour::plain);
}

} // namespace shell
