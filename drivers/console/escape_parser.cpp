#include "drivers/console/escape_parser.h"

#include "kernel/lib/utf8.h"

namespace console {

EscapeParser::Found EscapeParser::feed(char byte) {
    if (byte == '\x1b') {
        state_ = State::escape;
        partial_size_ = 0;
        return Found::nothing;
    }
    if (state_ == State::escape && (byte == '[' || byte == 'O')) {
        state_ = State::sequence;
        last_parameter_ = 0;
        parameters_[0] = 0;
        return Found::nothing;
    }
    if (state_ == State::sequence && byte >= ' ' && byte <= '~')
        return feed_sequence(byte);
    state_ = State::text; // so a stray ESC cannot swallow Enter or the next letter
    return feed_text(byte);
}

EscapeParser::Found EscapeParser::feed_text(char byte) {
    if (!utf8::is_continuation(byte))
        partial_size_ = 0;
    partial_[partial_size_++] = byte;
    if (partial_size_ < utf8::sequence_length(partial_[0]))
        return Found::nothing;
    const utf8::Decoded decoded = utf8::decode({partial_, replace(partial_size_, 0U)});
    code_ = decoded.valid ? decoded.code_point : replacement_character;
    return Found::character;
}

EscapeParser::Found EscapeParser::feed_sequence(char byte) {
    constexpr int largest_parameter = 9999;
    u16& parameter = parameters_[last_parameter_];
    if (is_digit(byte)) {
        parameter = min(parameter * 10 + (byte - '0'), largest_parameter);
    } else if (byte == ';' && last_parameter_ + 1 < max_parameters) {
        parameters_[++last_parameter_] = 0;
    } else if (byte >= '@') {
        state_ = State::text;
        code_ = static_cast<u8>(byte);
        return Found::sequence;
    }
    return Found::nothing;
}

} // namespace console
