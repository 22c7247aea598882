// Edits one command line on an ANSI terminal that is console::columns wide.
// Typing at the end of the line echoes just those characters, so a script sees no escape sequence.
#pragma once

#include "drivers/console/escape_parser.h"
#include "kernel/lib/text.h"
#include "kernel/lib/vector.h"

namespace shell {

class LineEditor {
public:
    static constexpr usize max_length = 16 * KiB;
    static constexpr usize max_history = 64;

    // What a key asks of the caller. After `entered`, `too_long` and `abandoned`, the cursor is at
    // the start of a new row.
    enum class Event : u8 { none, entered, too_long, abandoned, complete, clear_screen };

    explicit LineEditor(Writer& out) : out_(out) {}

    // Starts an empty line. The caller has printed a prompt this wide, from the left edge.
    void begin(usize prompt_width);
    Event feed(char byte);

    StringView line() const { return {text_, length_}; }
    StringView before_cursor() const { return {text_, cursor_}; }
    // Replaces the bytes from `start` up to the cursor.
    void replace_from(usize start, StringView text) { splice(start, cursor_, text); }

    // To print something in between: leave(), print it and the prompt, then redraw().
    void leave();
    void redraw();

private:
    Event obey_character(u32 code_point);
    void obey_sequence(u32 letter, u16 parameter);
    Event enter();
    void remember();
    void recall(usize index);

    usize previous(usize offset) const;
    usize next(usize offset) const;
    usize word_start() const;

    void splice(usize start, usize end, StringView text);
    void move_to(usize offset);
    void draw(StringView text);
    void finish_wrap();
    void step(usize from, usize to, char backward, char forward);

    Writer& out_;
    console::EscapeParser keys_;
    char text_[max_length]{};
    usize length_ = 0;
    usize cursor_ = 0;
    bool overflowed_ = false;

    usize prompt_width_ = 0;
    usize position_ = 0;        // of the terminal's cursor, in columns from the prompt's start
    bool wrap_pending_ = false; // it is still on the last column of the row before position_

    Vector<Vector<char>> history_; // oldest first
    usize recalled_ = 0;           // history_.size() stands for the new line
    Text<max_length> draft_;       // the new line, while an old one is shown
};

} // namespace shell
