// A small ANSI terminal in memory: text goes in, and a grid of VGA cells comes out.
// It knows colours (m), cursor moves (A B C D G H) erasing (J K), and xterm's second screen and
// hidden cursor (h l).
#pragma once

#include "drivers/console/console.h"
#include "drivers/console/escape_parser.h"

namespace console {

// A code page 437 character in the low byte, and its colours in the high one.
using Cell = u16;

// Turns one of ANSI's eight colours into the VGA's, or back.
constexpr u8 swap_red_and_blue(u8 colour) {
    return (colour & 1) << 2 | (colour & 2) | (colour & 4) >> 2;
}

class Terminal final : public Writer {
public:
    void write(StringView text) override;
    void show_status(StringView text, usize filled);
    void hide_status() { status_shown_ = false; }

    Span<const Cell> visible_row(usize row) const;
    bool cursor_shown() const { return cursor_shown_; }
    usize cursor_row() const { return row_; }
    usize cursor_column() const { return min(column_, columns - 1); }

private:
    static constexpr u8 grey = 7;

    Span<Cell> line(usize row) { return cells_[(top_ + row) % rows]; }
    Cell cell(u8 glyph) const;
    void put_character(u32 code_point);
    void new_line();
    void obey(u32 command, Span<const u16> parameters);
    void move_to(int row, int column);
    void set_style(u16 style);
    void set_mode(u16 mode, bool on);
    void blank(Span<Cell> cells) const;
    void erase_in_line(u16 part);
    void erase_in_screen(u16 part);

    EscapeParser parser_;
    Cell cells_[rows][columns]{}; // a ring of lines, so scrolling moves nothing
    usize top_ = 0;
    usize row_ = 0;
    usize column_ = 0; // `columns` when the row is full: as on a VT100, the next character wraps
    u8 foreground_ = grey;
    u8 background_ = 0;
    bool bold_ = false;
    bool inverse_ = false;
    bool cursor_shown_ = true;
    struct {
        Cell cells[rows][columns];
        usize top, row, column;
    } first_screen_{}; // kept while the second is in use
    bool on_second_screen_ = false;
    Cell status_[columns]{};
    bool status_shown_ = false;
};

} // namespace console
