#include "shell/line_editor.h"

#include "drivers/console/console.h"
#include "drivers/console/input_queue.h"
#include "drivers/console/width.h"

namespace shell {
namespace {

using console::columns;
using console::control;

constexpr char rub_out = 0x7F; // what most terminals send for Backspace

// The numbers in "ESC [ number ~".
enum EditingKey : u16 { home = 1, delete_key = 3, end = 4, rxvt_home = 7, rxvt_end = 8 };

StringView view_of(const Vector<char>& text) {
    return {text.begin(), text.size()};
}

} // namespace

void LineEditor::begin(usize prompt_width) {
    length_ = cursor_ = 0;
    overflowed_ = false;
    recalled_ = history_.size();
    prompt_width_ = prompt_width;
    redraw();
}

LineEditor::Event LineEditor::feed(char byte) {
    const auto found = keys_.feed(byte);
    if (found == console::EscapeParser::Found::character)
        return obey_character(keys_.code());
    if (found == console::EscapeParser::Found::sequence)
        obey_sequence(keys_.code(), keys_.parameters()[0]);
    return Event::none;
}

LineEditor::Event LineEditor::obey_character(u32 code_point) {
    switch (code_point) {
    case '\r':
    case '\n':
        return enter();
    case '\t':
        return Event::complete;
    case control('L'):
        return Event::clear_screen;
    case control('C'):
        move_to(length_);
        out_.write("^C\n");
        return Event::abandoned;
    case '\b':
    case rub_out:
        splice(previous(cursor_), cursor_, "");
        break;
    case control('D'):
        splice(cursor_, next(cursor_), "");
        break;
    case control('A'):
        move_to(0);
        break;
    case control('E'):
        move_to(length_);
        break;
    case control('K'):
        splice(cursor_, length_, "");
        break;
    case control('U'):
        splice(0, cursor_, "");
        break;
    case control('W'):
        splice(word_start(), cursor_, "");
        break;
    default:
        if (!utf8::is_control(code_point)) {
            Text<4> character;
            utf8::encode(character, code_point);
            splice(cursor_, cursor_, character);
        }
    }
    return Event::none;
}

void LineEditor::obey_sequence(u32 letter, u16 parameter) {
    const u16 key = letter == '~' ? parameter : 0;
    if (letter == 'A' && recalled_ > 0)
        recall(recalled_ - 1);
    else if (letter == 'B' && recalled_ < history_.size())
        recall(recalled_ + 1);
    else if (letter == 'C')
        move_to(next(cursor_));
    else if (letter == 'D')
        move_to(previous(cursor_));
    else if (letter == 'H' || key == home || key == rxvt_home)
        move_to(0);
    else if (letter == 'F' || key == end || key == rxvt_end)
        move_to(length_);
    else if (key == delete_key)
        splice(cursor_, next(cursor_), "");
}

LineEditor::Event LineEditor::enter() {
    leave();
    if (overflowed_)
        return Event::too_long;
    remember();
    return Event::entered;
}

// If memory is short, the line is just not remembered.
void LineEditor::remember() {
    if (line().trimmed().empty() || (!history_.empty() && view_of(history_.back()) == line()))
        return;
    Vector<char> copy;
    if (!copy.resize(length_))
        return;
    __builtin_memcpy(copy.begin(), text_, length_);
    if (!history_.push_back(moved(copy)) || history_.size() <= max_history)
        return;
    for (usize i = 1; i < history_.size(); i++)
        history_[i - 1] = moved(history_[i]);
    history_.pop_back();
}

void LineEditor::recall(usize index) {
    if (recalled_ == history_.size())
        draft_.assign(overflowed_ ? "" : line());
    recalled_ = index;
    splice(0, length_, index < history_.size() ? view_of(history_[index]) : draft_.view());
}

usize LineEditor::previous(usize offset) const {
    while (offset > 0 && utf8::is_continuation(text_[--offset])) {
    }
    return offset;
}

usize LineEditor::next(usize offset) const {
    return offset == length_ ? offset : offset + utf8::decode(line().substr(offset)).length;
}

usize LineEditor::word_start() const {
    usize offset = cursor_;
    while (offset > 0 && text_[offset - 1] == ' ')
        offset--;
    while (offset > 0 && text_[offset - 1] != ' ')
        offset--;
    return offset;
}

// Every edit comes here: puts `text` in place of the bytes from `start` to `end`, and leaves the
// cursor after it.
void LineEditor::splice(usize start, usize end, StringView text) {
    const usize tail = length_ - end;
    if (start + text.size() + tail > max_length) {
        overflowed_ = true;
        return;
    }
    if (start == 0 && tail == 0)
        overflowed_ = false; // nothing is left of the line that had lost characters
    move_to(start);
    const Bytes bytes = bytes_of(text_);
    copy_bytes(bytes.subspan(start + text.size()), bytes.subspan(end, tail));
    copy_bytes(bytes.subspan(start), text.bytes());
    cursor_ = length_ = start + text.size() + tail;
    draw(line().substr(start));
    if (end > start) {
        finish_wrap();
        out_.write("\x1b[J");
    }
    move_to(start + text.size());
}

void LineEditor::leave() {
    move_to(length_);
    out_.put('\n');
}

void LineEditor::redraw() {
    position_ = prompt_width_;
    wrap_pending_ = position_ % columns == 0 && position_ > 0;
    draw(line());
    move_to(replace(cursor_, length_));
}

void LineEditor::draw(StringView text) {
    out_.write(text);
    if (const usize width = console::width_of(text); width > 0) {
        position_ += width;
        wrap_pending_ = position_ % columns == 0;
    }
}

// A terminal moves on from a full row only when the next character comes.
void LineEditor::finish_wrap() {
    if (replace(wrap_pending_, false))
        out_.write(" \b");
}

void LineEditor::move_to(usize offset) {
    if (replace(cursor_, offset) == offset)
        return;
    finish_wrap();
    const usize target = prompt_width_ + console::width_of(before_cursor());
    step(position_ / columns, target / columns, 'A', 'B');
    step(position_ % columns, target % columns, 'D', 'C');
    position_ = target;
}

void LineEditor::step(usize from, usize to, char backward, char forward) {
    if (from != to)
        print(out_, "\x1b[{}{}", max(from, to) - min(from, to), to < from ? backward : forward);
}

} // namespace shell
