// Splits a stream of bytes into UTF-8 characters and ANSI control sequences (ECMA-48, 5.4).
// The screen reads output with it, and the line editor reads input.
#pragma once

#include "kernel/lib/span.h"

namespace console {

class EscapeParser {
public:
    enum class Found : u8 { nothing, character, sequence };
    static constexpr u32 replacement_character = 0xFFFD; // stands for bytes that are not UTF-8

    Found feed(char byte);

    // The character, or the last letter of the sequence.
    u32 code() const { return code_; }
    // The sequence's numbers: at least one, and 0 where one is left out.
    Span<const u16> parameters() const { return {parameters_, last_parameter_ + 1}; }

private:
    enum class State : u8 { text, escape, sequence };
    static constexpr usize max_parameters = 8;

    Found feed_text(char byte);
    Found feed_sequence(char byte);

    State state_ = State::text;
    u32 code_ = 0;
    char partial_[4]{};
    usize partial_size_ = 0;
    u16 parameters_[max_parameters]{};
    usize last_parameter_ = 0;
};

} // namespace console
