// The terminal's side of Screen: what to send so that it shows the text buffer.
#include "dos/bios/screen.h"
#include "drivers/console/cp437.h"
#include "kernel/lib/utf8.h"

namespace dos::bios {

namespace {

constexpr u8 ink_bits = 0x0F;
constexpr u8 paper_bits = 0x70;
constexpr u8 hard_space = 0xFF;
constexpr u8 longest_gap_to_retype = 8; // words then stay whole for someone who reads the stream

// Makes cells that look alike equal. Nothing blinks.
Cell looks(Cell cell) {
    const u8 glyph = glyph_of(cell);
    const u8 attribute = attribute_of(cell);
    if (glyph == 0 || glyph == ' ' || glyph == hard_space)
        return make_cell(' ', (attribute & paper_bits) | plain_attribute);
    return make_cell(glyph, attribute & (paper_bits | ink_bits));
}

void fill(Span<Cell> cells, Cell value) {
    for (Cell& cell : cells)
        cell = value;
}

} // namespace

void Screen::refresh(const Cell* about_to_be_sent) {
    if (about_to_be_sent != nullptr)
        shown_[about_to_be_sent - cells(active_page()).data()] = *about_to_be_sent;
    draw_changes();
    move_to(cursor(active_page()));
    const bool on_screen = data::cursors[active_page()].get(memory_) == cursor(active_page());
    show_cursor(on_screen && (data::cursor_shape.get(memory_) >> 8 & cursor_off) == 0);
}

void Screen::finish() {
    catch_up();
    draw_changes();
    use_attribute(plain_attribute);
    show_cursor(true);
    if (replace(whole_terminal_, false)) {
        // What comes next goes below all that the program has left.
        usize used = cell_count;
        while (used > 0 && glyph_of(looks(shown_[used - 1])) == ' ')
            used--;
        const usize last_row =
            max<usize>(divide_up<usize>(used, columns), cursor(active_page()).row);
        print(con_, "\x1b[r\x1b[{}H\r\n", max<usize>(last_row, 1));
    }
    con_.flush();
    adopt_console();
}

void Screen::send_cell(Position position) {
    const Cell cell = cells_from(active_page(), position)[0];
    draw(cell);
    if (con_.serves_a_job())
        con_.print_character(cp437::picture_of(glyph_of(cell)));
}

void Screen::send_control(char control, Position new_cursor, u8 attribute) {
    if (control == '\n')
        next_row(attribute);
    else if (control == '\r')
        use_attribute(attribute);
    con_.print_character(static_cast<u8>(control));
    wrap_due_ &= control == '\a';
    at_ = new_cursor;
    // A terminal's LF may also return, and its TAB stops short of the edge.
    if (whole_terminal_ && (control == '\n' || control == '\t') && at_.column != 0)
        print(con_, "\x1b[{}G", at_.column + 1);
}

void Screen::send_wrap(u8 attribute, bool by_tab) {
    next_row(attribute);
    wrap_due_ = !whole_terminal_;
    if (whole_terminal_)
        con_.write("\r\n");
    else if (by_tab)
        con_.print_character('\t');
}

// Of the rows above the terminal's cursor, which a stream cannot change any more.
bool Screen::has_only_moved_up(u8 lines) {
    const Span<const Cell> wanted = cells(active_page());
    const usize distance = usize{lines} * columns;
    for (usize i = distance; i < usize{at_.row} * columns; i++)
        if (looks(wanted[i - distance]) != looks(shown_[i]))
            return false;
    return true;
}

// A program or CON driver that scrolls the buffer by itself is still only working downward.
void Screen::follow_scrolling() {
    constexpr u8 most_lines = 4;
    u8 lines = 0;
    while (!has_only_moved_up(lines))
        if (++lines > most_lines || at_.row < rows - most_lines)
            return take_whole_terminal();
    for (; lines > 0; lines--) {
        for (u8 row = at_.row; row < rows; row++)
            draw_row(row, cells_from(active_page(), {0, static_cast<u8>(row - lines)}));
        if (at_.row != rows - 1 || wrap_due_)
            move_to({0, rows - 1});
        next_row(plain_attribute);
        con_.write("\r\n");
    }
}

void Screen::draw_changes() {
    const Span<const Cell> wanted = cells(active_page());
    if (all_drawn())
        return;
    if (!whole_terminal_)
        follow_scrolling();
    for (u8 row = 0; row < rows; row++)
        draw_row(row, wanted.subspan(usize{row} * columns, columns));
}

void Screen::draw_row(u8 row, Span<const Cell> wanted) {
    const Span<Cell> shown = Span<Cell>(shown_).subspan(usize{row} * columns, columns);
    const Cell last = looks(wanted[columns - 1]);
    u8 blank_from = columns;
    while (blank_from > 0 && glyph_of(last) == ' ' && looks(wanted[blank_from - 1]) == last)
        blank_from--;
    for (u8 column = 0; column < columns; column++) {
        if (looks(wanted[column]) == looks(shown[column]))
            continue;
        move_to({column, row});
        // Erasing would run on past column 80 of a wide terminal, which only black may do.
        if (column >= blank_from && attribute_of(last) == plain_attribute) {
            use_attribute(plain_attribute);
            con_.write("\x1b[K");
            break;
        }
        draw(wanted[column]);
    }
    for (u8 column = 0; column < columns; column++)
        shown[column] = wanted[column];
}

void Screen::draw(Cell cell) {
    const Cell look = looks(cell);
    if (glyph_of(look) != ' ' || ((attribute_of(look) ^ attribute_) & paper_bits) != 0)
        use_attribute(attribute_of(cell));
    utf8::encode(con_, cp437::picture_of(glyph_of(cell)));
    shown_[at_.row * columns + at_.column++] = cell;
    wrap_due_ = false;
}

void Screen::move_to(Position target) {
    if (target == at_)
        return;
    if (target.row < at_.row && !whole_terminal_)
        take_whole_terminal();
    if (replace(wrap_due_, false))
        con_.write("\r\n");
    if (whole_terminal_ && (target.row < at_.row || target.row > at_.row + 1)) {
        print(con_, "\x1b[{};{}H", target.row + 1, target.column + 1);
        at_ = target;
    }
    for (; at_.row < target.row; at_ = {0, static_cast<u8>(at_.row + 1)})
        con_.write("\r\n");
    while (at_.column < target.column &&
           (!whole_terminal_ || target.column - at_.column <= longest_gap_to_retype))
        draw(shown_[at_.row * columns + at_.column]);
    if (at_.column != target.column)
        print(con_, target.column == 0 ? "\r" : "\x1b[{}G", target.column + 1);
    at_ = target;
}

// The scrolling region makes a taller terminal scroll where the PC's screen does.
void Screen::take_whole_terminal() {
    print(con_, "\x1b[0m\x1b[1;{}r{}", rows, console::clear_screen);
    con_.flush();
    fill(shown_, make_cell(' ', plain_attribute));
    attribute_ = plain_attribute;
    at_ = {};
    wrap_due_ = false;
    whole_terminal_ = true;
}

// Gets ready for a new line. If the terminal scrolls for it, it will be blank in `attribute`.
void Screen::next_row(u8 attribute) {
    at_.column = 0;
    if (at_.row + 1 < rows) {
        at_.row++;
        return;
    }
    use_attribute(attribute);
    __builtin_memmove(shown_, shown_ + columns, sizeof shown_ - columns * sizeof(Cell));
    fill(Span<Cell>(shown_).subspan(cell_count - columns), make_cell(' ', attribute));
}

void Screen::use_attribute(u8 attribute) {
    constexpr u8 colour_bits = 7, bright = 8;
    attribute &= paper_bits | ink_bits;
    if (replace(attribute_, attribute) == attribute)
        return;
    con_.write("\x1b[0");
    if ((attribute & ink_bits) != plain_attribute)
        print(con_, ";{}{}", (attribute & bright) != 0 ? '9' : '3',
              console::swap_red_and_blue(attribute & colour_bits));
    if ((attribute & paper_bits) != 0)
        print(con_, ";4{}", console::swap_red_and_blue(attribute >> 4));
    con_.put('m');
}

void Screen::show_cursor(bool wanted) {
    if (replace(cursor_shown_, wanted) != wanted)
        con_.write(wanted ? "\x1b[?25h" : "\x1b[?25l");
}

} // namespace dos::bios
