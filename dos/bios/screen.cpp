// The buffer's side of Screen. drawing.cpp has the terminal's.
#include "dos/bios/screen.h"

namespace dos::bios {

namespace {

constexpr u32 first_memory_page = 0xB8000 / memory::page_size;
static_assert(Screen::page_bytes == memory::page_size);

Position inside_screen(Position position) {
    return {min<u8>(position.column, columns - 1), min<u8>(position.row, rows - 1)};
}

u32 pair_at(const Cell* cells) {
    u32 pair = 0;
    __builtin_memcpy(&pair, cells, sizeof pair);
    return pair;
}

} // namespace

Result<void> Screen::power_on() {
    if (memory_.page(first_memory_page) == nullptr)
        return out_of_memory;
    // As a colour VGA's BIOS leaves them in mode 3.
    data::video_mode.set(memory_, 3);
    data::screen_columns.set(memory_, columns);
    data::page_size.set(memory_, page_bytes);
    data::cursor_shape.set(memory_, usual_cursor_shape);
    data::crt_controller.set(memory_, 0x3D4);
    data::cga_mode.set(memory_, 0x29);
    data::last_row.set(memory_, rows - 1);
    data::character_height.set(memory_, 16);
    data::video_control.set(memory_, 0x60);
    data::video_switches.set(memory_, 0xF9);
    data::vga_flags.set(memory_, 0x51);
    adopt_console();
    return {};
}

void Screen::catch_up() {
    if (!con_.others_have_written())
        return;
    if (all_drawn() && !whole_terminal_)
        adopt_console();
    else
        take_whole_terminal();
}

// Every character that is printed asks this, so it compares two cells at a time.
bool Screen::all_drawn() {
    const Cell* wanted = cells(active_page()).data();
    u32 differences = 0;
#pragma GCC unroll 8
    for (usize i = 0; i < cell_count; i += 2)
        differences |= pair_at(wanted + i) ^ pair_at(shown_ + i);
    return differences == 0;
}

void Screen::adopt_console() {
    const console::Terminal& terminal = console::screen_contents();
    at_ = {static_cast<u8>(terminal.cursor_column()), static_cast<u8>(terminal.cursor_row())};
    wrap_due_ = false;
    const usize used = usize{at_.row} * columns + at_.column;
    const Span<Cell> page = cells(active_page());
    for (usize i = 0; i < cell_count; i++) {
        const Cell cell = terminal.visible_row(i / columns)[i % columns];
        // New text keeps a cell's colours, and must not pick up the shell's.
        page[i] = shown_[i] = i < used ? cell : make_cell(glyph_of(cell), plain_attribute);
    }
    set_cursor(active_page(), at_);
    con_.flush();
}

void Screen::select_page(u8 page) {
    data::active_page.set(memory_, page % page_count);
    data::page_start.set(memory_, active_page() * page_bytes);
}

Span<Cell> Screen::cells(u8 page) {
    u8* bytes = memory_.page(first_memory_page + page % page_count);
    if (bytes == nullptr) // the monitor is about to end the program for that
        bytes = memory_.page(first_memory_page);
    return {bytes != nullptr ? reinterpret_cast<Cell*>(bytes) : shown_, cell_count};
}

Span<Cell> Screen::cells_from(u8 page, Position position) {
    position = inside_screen(position);
    return cells(page).subspan(usize{position.row} * columns + position.column);
}

Position Screen::cursor(u8 page) const {
    return inside_screen(data::cursors[page % page_count].get(memory_));
}

void Screen::set_cursor(u8 page, Position position) {
    data::cursors[page % page_count].set(memory_, position);
}

void Screen::scroll(u8 page, Window window, int lines, u8 attribute) {
    window.last = inside_screen(window.last);
    const int top = window.first.row;
    const int bottom = window.last.row;
    for (int done = 0; done <= bottom - top; done++) {
        const int row = lines > 0 ? top + done : bottom - done;
        const int source = row + lines;
        const bool blank = lines == 0 || source < top || source > bottom;
        const Span<Cell> all = cells(page);
        for (int column = window.first.column; column <= window.last.column; column++)
            all[row * columns + column] =
                blank ? make_cell(' ', attribute) : all[source * columns + column];
    }
}

} // namespace dos::bios
