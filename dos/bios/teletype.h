// Text that moves the cursor and scrolls: the BIOS's teletype, and ANSI.SYS on top of it.
#pragma once

#include "dos/bios/keyboard.h"
#include "dos/bios/screen.h"
#include "drivers/console/escape_parser.h"

namespace dos::bios {

class Teletype : Pinned {
public:
    // With this as its attribute, a character keeps the colours of the cell that it lands in.
    static constexpr int keep_colours = -1;

    Teletype(Screen& screen, Keyboard& keyboard) : screen_(screen), keyboard_(keyboard) {}

    // BEL, BS, TAB, LF and CR act. Every other byte is a picture.
    void put(u8 page, u8 byte, int attribute = keep_colours);
    // The same on the active page, but ESC [ starts a control sequence.
    void write(ConstBytes text);
    // Scrolls the active page up, and the terminal with it, so that the top line is not lost.
    void scroll_up(u8 attribute);

private:
    enum class State : u8 { text, escape, sequence };

    void put_in_step(u8 page, u8 byte, int attribute);
    void feed(u8 byte);
    void obey(u32 command, Span<const u16> parameters);
    void set_style(u16 style);
    void erase(Window window);

    Screen& screen_;
    Keyboard& keyboard_;
    State state_ = State::text;
    console::EscapeParser parser_;
    int attribute_ = keep_colours;
    Position saved_cursor_;
    bool in_step_ = false; // the terminal is known to be like the buffer
};

} // namespace dos::bios
