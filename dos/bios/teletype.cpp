#include "dos/bios/teletype.h"

namespace dos::bios {

namespace {

constexpr u8 escape = 0x1B;
constexpr u8 tab_width = 8;

Position clamped(int column, int row) {
    return {static_cast<u8>(min(max(column, 0), columns - 1)),
            static_cast<u8>(min(max(row, 0), rows - 1))};
}

bool acts(u8 byte) {
    return StringView("\a\b\t\n\r").contains(static_cast<char>(byte));
}

} // namespace

void Teletype::put(u8 page, u8 byte, int attribute) {
    in_step_ = false;
    put_in_step(page, byte, attribute);
}

void Teletype::write(ConstBytes text) {
    in_step_ = false;
    for (const u8 byte : text)
        feed(byte);
}

void Teletype::scroll_up(u8 attribute) {
    const u8 page = screen_.active_page();
    const Position cursor = screen_.cursor(page);
    screen_.set_cursor(page, {0, rows - 1});
    put(page, '\n', attribute);
    screen_.set_cursor(page, cursor);
}

void Teletype::put_in_step(u8 page, u8 byte, int attribute) {
    const bool visible = page % page_count == screen_.active_page();
    Position cursor = screen_.cursor(page);
    Cell& cell = screen_.cells_from(page, cursor)[0];
    const u8 colours = attribute == keep_colours ? attribute_of(cell) : attribute;
    if (visible && !replace(in_step_, true))
        screen_.refresh(acts(byte) ? nullptr : &cell);

    if (!acts(byte)) {
        cell = make_cell(byte, colours);
        if (visible)
            screen_.send_cell(cursor);
        cursor.column++;
    } else if (byte == '\r') {
        cursor.column = 0;
    } else if (byte == '\t') {
        cursor.column += tab_width - cursor.column % tab_width;
    } else if (byte == '\b' && cursor.column-- == 0) {
        return;
    }

    const bool wraps = cursor.column == columns;
    if (wraps)
        cursor.column = 0;
    if ((wraps || byte == '\n') && ++cursor.row == rows) {
        cursor.row--;
        screen_.scroll(page, {}, 1, colours);
    }
    screen_.set_cursor(page, cursor);
    if (visible && wraps)
        screen_.send_wrap(colours, byte == '\t');
    else if (visible && acts(byte))
        screen_.send_control(static_cast<char>(byte), cursor, colours);
}

void Teletype::feed(u8 byte) {
    const State state = replace(state_, State::text);
    if (state == State::escape && byte == '[') {
        parser_.feed(escape);
        parser_.feed('[');
        state_ = State::sequence;
    } else if (state == State::sequence && byte >= ' ' && byte <= '~') {
        if (parser_.feed(static_cast<char>(byte)) == console::EscapeParser::Found::sequence)
            obey(parser_.code(), parser_.parameters());
        else
            state_ = State::sequence;
    } else {
        if (state == State::escape)
            put_in_step(screen_.active_page(), escape, attribute_);
        if (byte == escape)
            state_ = State::escape;
        else
            put_in_step(screen_.active_page(), byte, attribute_);
    }
}

void Teletype::obey(u32 command, Span<const u16> parameters) {
    constexpr u16 report_position = 6;
    const u8 page = screen_.active_page();
    const Position cursor = screen_.cursor(page);
    const int count = max<int>(parameters[0], 1);
    const auto move_to = [&](int column, int row) {
        screen_.set_cursor(page, clamped(column, row));
    };
    in_step_ &= command == 'm';
    switch (command) {
    case 'A':
        return move_to(cursor.column, cursor.row - count);
    case 'B':
        return move_to(cursor.column, cursor.row + count);
    case 'C':
        return move_to(cursor.column + count, cursor.row);
    case 'D':
        return move_to(cursor.column - count, cursor.row);
    case 'G':
        return move_to(count - 1, cursor.row);
    case 'H':
    case 'f':
        return move_to(parameters.size() > 1 ? parameters[1] - 1 : 0, count - 1);
    case 'J':
        if (parameters[0] == 0) {
            erase({{0, static_cast<u8>(cursor.row + 1)}});
            return erase({cursor});
        }
        erase({});
        return move_to(0, 0); // unlike a VT100
    case 'K':
        return erase({cursor, {columns - 1, cursor.row}});
    case 'm':
        for (const u16 style : parameters)
            set_style(style);
        return;
    case 'n':
        if (parameters[0] == report_position) {
            Text<12> report;
            print(report, "\x1b[{:02};{:02}R\r", cursor.row + 1, cursor.column + 1);
            for (const u8 byte : report.view().bytes())
                keyboard_.store(byte);
        }
        return;
    case 's':
        saved_cursor_ = cursor;
        return;
    case 'u':
        return screen_.set_cursor(page, saved_cursor_);
    default: // modes and key assignments
        return;
    }
}

void Teletype::set_style(u16 style) {
    enum : u16 { normal = 0, bold = 1, blink = 5, inverse = 7, hidden = 8, ink = 30, paper = 40 };
    constexpr u16 bright_ink = 90;
    constexpr u8 colours = 8, ink_bits = 0x07, bright = 0x08, paper_bits = 0x70, blinking = 0x80;
    if (style == normal || attribute_ == keep_colours)
        attribute_ = plain_attribute;
    if (style == bold || (style >= bright_ink && style < bright_ink + colours))
        attribute_ |= bright;
    if (style >= bright_ink)
        style -= bright_ink - ink;
    if (style == blink)
        attribute_ |= blinking;
    if (style == inverse)
        attribute_ = (attribute_ & ~ink_bits) | paper_bits;
    if (style == hidden)
        attribute_ = 0;
    if (style >= ink && style < ink + colours)
        attribute_ = (attribute_ & ~ink_bits) | console::swap_red_and_blue(style - ink);
    if (style >= paper && style < paper + colours)
        attribute_ = (attribute_ & ~paper_bits) | console::swap_red_and_blue(style - paper) << 4;
}

void Teletype::erase(Window window) {
    screen_.scroll(screen_.active_page(), window, 0,
                   attribute_ == keep_colours ? plain_attribute : attribute_);
}

} // namespace dos::bios
