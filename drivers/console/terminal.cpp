#include "drivers/console/terminal.h"

#include "drivers/console/cp437.h"
#include "drivers/console/width.h"

namespace console {
namespace {

constexpr usize tab_width = 8;
constexpr u8 bright = 8;
constexpr u8 colour_count = 8;
constexpr Cell black_on_cyan = 0x3000;
constexpr Cell white_on_blue = 0x1F00;

// The parameter of J and K.
constexpr u16 to_the_end = 0;
constexpr u16 from_the_start = 1;

// The parameters of m (ECMA-48, 8.3.117).
enum Style : u16 {
    normal = 0,
    bold = 1,
    inverse = 7,
    not_bold = 22,
    not_inverse = 27,
    first_foreground = 30,
    default_foreground = 39,
    first_background = 40,
    default_background = 49,
    first_bright_foreground = 90,
};

// The parameters of h and l.
constexpr u16 cursor_mode = 25;
constexpr u16 second_screen_mode = 1049;

} // namespace

void Terminal::write(StringView text) {
    for (char byte : text) {
        const EscapeParser::Found found = parser_.feed(byte);
        if (found == EscapeParser::Found::character)
            put_character(parser_.code());
        else if (found == EscapeParser::Found::sequence)
            obey(parser_.code(), parser_.parameters());
    }
}

void Terminal::show_status(StringView text, usize filled) {
    for (usize column = 0; column < columns; column++) {
        const u8 glyph = text.empty() ? ' ' : cp437::from_unicode(utf8::take(text));
        status_[column] = (column < filled ? black_on_cyan : white_on_blue) | glyph;
    }
    status_shown_ = true;
}

Span<const Cell> Terminal::visible_row(usize row) const {
    return status_shown_ && row == rows - 1 ? status_ : cells_[(top_ + row) % rows];
}

Cell Terminal::cell(u8 glyph) const {
    const u8 ink = (inverse_ ? background_ : foreground_) | (bold_ ? bright : 0);
    const u8 paper = (inverse_ ? foreground_ : background_) & ~bright; // that bit would blink
    return paper << 12 | ink << 8 | glyph;
}

void Terminal::put_character(u32 code_point) {
    if (!utf8::is_control(code_point)) {
        for (usize left = width_of(code_point); left > 0; left--) {
            if (column_ == columns)
                new_line();
            line(row_)[column_++] = cell(cp437::from_unicode(code_point));
        }
    } else if (code_point == '\n') {
        new_line();
    } else if (code_point == '\r') {
        column_ = 0;
    } else if (code_point == '\b' && column_ > 0) {
        column_ = cursor_column() - 1;
    } else if (code_point == '\t' && column_ < columns) {
        column_ = min((column_ / tab_width + 1) * tab_width, columns - 1);
    }
}

void Terminal::new_line() {
    column_ = 0;
    if (row_ + 1 < rows) {
        row_++;
        return;
    }
    top_ = (top_ + 1) % rows;
    blank(line(row_));
}

void Terminal::obey(u32 command, Span<const u16> parameters) {
    const int count = max<int>(parameters[0], 1);
    const auto row = static_cast<int>(row_);
    const auto column = static_cast<int>(cursor_column());
    switch (command) {
    case 'A':
        return move_to(row - count, column);
    case 'B':
        return move_to(row + count, column);
    case 'C':
        return move_to(row, column + count);
    case 'D':
        return move_to(row, column - count);
    case 'G':
        return move_to(row, count - 1);
    case 'H':
        return move_to(count - 1, parameters.size() > 1 ? parameters[1] - 1 : 0);
    case 'J':
        return erase_in_screen(parameters[0]);
    case 'K':
        return erase_in_line(parameters[0]);
    case 'h':
    case 'l':
        return set_mode(parameters[0], command == 'h');
    case 'm':
        for (u16 style : parameters)
            set_style(style);
        return;
    default:
        return;
    }
}

void Terminal::move_to(int row, int column) {
    row_ = min<usize>(max(row, 0), rows - 1);
    column_ = min<usize>(max(column, 0), columns - 1);
}

void Terminal::set_style(u16 style) {
    const auto is_colour = [style](u16 first) {
        return style >= first && style < first + colour_count;
    };
    if (style == normal || style == default_foreground)
        foreground_ = grey;
    if (style == normal || style == default_background)
        background_ = 0;
    if (style == normal || style == bold || style == not_bold)
        bold_ = style == bold;
    if (style == normal || style == inverse || style == not_inverse)
        inverse_ = style == inverse;
    if (is_colour(first_foreground))
        foreground_ = swap_red_and_blue(style - first_foreground);
    if (is_colour(first_bright_foreground))
        foreground_ = swap_red_and_blue(style - first_bright_foreground) | bright;
    if (is_colour(first_background))
        background_ = swap_red_and_blue(style - first_background);
}

void Terminal::set_mode(u16 mode, bool on) {
    if (mode == cursor_mode)
        cursor_shown_ = on;
    if (mode != second_screen_mode || replace(on_second_screen_, on) == on)
        return;
    if (on) {
        copy_bytes(bytes_of(first_screen_.cells), bytes_of(cells_));
        first_screen_.top = top_;
        first_screen_.row = row_;
        first_screen_.column = column_;
        for (auto& each : cells_)
            blank(each);
    } else {
        copy_bytes(bytes_of(cells_), bytes_of(first_screen_.cells));
        top_ = first_screen_.top;
        row_ = first_screen_.row;
        column_ = first_screen_.column;
    }
}

void Terminal::blank(Span<Cell> cells) const {
    const Cell space = cell(' ');
    for (Cell& each : cells)
        each = space;
}

void Terminal::erase_in_line(u16 part) {
    const usize start = part == to_the_end ? cursor_column() : 0;
    const usize end = part == from_the_start ? cursor_column() + 1 : columns;
    blank(line(row_).subspan(start, end - start));
}

void Terminal::erase_in_screen(u16 part) {
    erase_in_line(part);
    for (usize row = 0; row < rows; row++)
        if ((row < row_ && part != to_the_end) || (row > row_ && part != from_the_start))
            blank(line(row));
}

} // namespace console
