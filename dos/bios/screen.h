// The text buffer at B800h, and keeping the terminal like it.
//
// As long as a program only works downward, its output is a stream: text, and colours if it has
// any. Once it goes back up to an earlier row, it gets the whole terminal, cleared and redrawn, and
// positions are absolute from then on.
#pragma once

#include "dos/bios/con.h"
#include "dos/bios/data_area.h"
#include "drivers/console/terminal.h"

namespace dos::bios {

using console::Cell;

inline constexpr u8 columns = console::columns;
inline constexpr u8 rows = console::rows;
inline constexpr u8 page_count = 8;
inline constexpr u8 plain_attribute = 0x07;

constexpr Cell make_cell(u8 glyph, u8 attribute) {
    return attribute << 8 | glyph;
}
constexpr u8 glyph_of(Cell cell) {
    return cell & 0xFF;
}
constexpr u8 attribute_of(Cell cell) {
    return cell >> 8;
}

struct Window {
    Position first{0, 0};
    Position last{columns - 1, rows - 1};
    bool operator==(const Window&) const = default;
};

class Screen : Pinned {
public:
    static constexpr usize cell_count = usize{rows} * columns;
    static constexpr u16 page_bytes = 0x1000;
    static constexpr u16 usual_cursor_shape = 0x0607;
    static constexpr u8 cursor_off = 0x20; // in the shape's first line

    Screen(Memory& memory, Con& con) : memory_(memory), con_(con) {}
    Result<void> power_on();
    // Call it before using the buffer or the cursor: someone else may have printed meanwhile.
    void catch_up();

    // The buffer. Page numbers wrap, and positions are held inside the screen.
    u8 active_page() const { return data::active_page.get(memory_) % page_count; }
    void select_page(u8 page);
    Span<Cell> cells(u8 page);
    Span<Cell> cells_from(u8 page, Position position);
    Position cursor(u8 page) const;
    void set_cursor(u8 page, Position position);
    // Positive is up. 0 blanks the window.
    void scroll(u8 page, Window window, int lines, u8 attribute);

    // Draws whatever the terminal lacks, and puts its cursor in place. A cell that is about to be
    // sent anyway is left out: programs colour a cell first and then print its character.
    void refresh(const Cell* about_to_be_sent = nullptr);
    void finish();

    // The stream, for the teletype. Each says what has just been done to the active page, at the
    // terminal's cursor; so call refresh() before the first.
    void send_cell(Position position);
    void send_control(char control, Position new_cursor, u8 attribute);
    void send_wrap(u8 attribute, bool by_tab);

private:
    bool all_drawn();
    void adopt_console();
    bool has_only_moved_up(u8 lines);
    void follow_scrolling();
    void draw_changes();
    void draw_row(u8 row, Span<const Cell> wanted);
    void draw(Cell cell);
    void move_to(Position target);
    void take_whole_terminal();
    void next_row(u8 attribute);
    void use_attribute(u8 attribute);
    void show_cursor(bool wanted);

    Memory& memory_;
    Con& con_;

    // What the terminal has.
    Cell shown_[cell_count]{};
    Position at_; // the column is `columns` after a write to the last one
    u8 attribute_ = plain_attribute;
    bool cursor_shown_ = true;
    bool wrap_due_ = false; // a PC wraps at once, but a terminal only with the next character
    bool whole_terminal_ = false;
};

} // namespace dos::bios
