// Makes a file's bytes safe for a terminal. UTF-8 text, tabs, LF and CR LF pass as they are; every
// other control or invalid byte is shown as \xNN. The input may be split anywhere.
#pragma once

#include "kernel/lib/text.h"

class TextFilter final : public Writer {
public:
    explicit TextFilter(Writer& out) : out_(out) {}

    void write(StringView text) override;
    // Shows what was held back in the hope of more.
    void finish();

private:
    StringView pass(StringView text, bool at_end);

    Writer& out_;
    Text<4> held_; // a CR, or the start of a character
};
