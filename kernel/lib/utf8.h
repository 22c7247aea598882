// UTF-8 (RFC 3629), and which characters are safe to show.
#pragma once

#include "kernel/lib/format.h"

namespace utf8 {

struct Decoded {
    u32 code_point; // the first byte itself, if not valid
    u8 length;      // bytes used; 1 if not valid
    bool valid;
};

// The first character of `text`, which must not be empty. Overlong forms and surrogates are
// invalid.
Decoded decode(StringView text);
void encode(Writer& out, u32 code_point);

// Removes the first character from `text` and returns it.
inline u32 take(StringView& text) {
    const Decoded first = decode(text);
    text = text.substr(first.length);
    return first.code_point;
}

// The same for UTF-16 (RFC 2781) in Le16 or Be16 units. Half a pair comes back as it is.
template <class Unit>
u32 take_utf16(Span<const Unit>& units) {
    constexpr u32 high_halves = 0xD800, low_halves = 0xDC00, half_count = 0x400;
    const u32 first = units[0];
    units = units.subspan(1);
    if (first - high_halves >= half_count || units.empty() || units[0] - low_halves >= half_count)
        return first;
    const u32 second = units[0];
    units = units.subspan(1);
    return 0x10000 + (first - high_halves) * half_count + (second - low_halves);
}

// How many bytes a character that starts with `lead` has; 1 for a byte that starts none.
constexpr u8 sequence_length(u8 lead) {
    return lead < 0xC2 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 1;
}

constexpr bool is_continuation(char byte) {
    return (byte & 0xC0) == 0x80;
}

// C0, DEL and C1: the characters that a terminal obeys instead of showing.
constexpr bool is_control(u32 code_point) {
    return code_point < 0x20 || (code_point >= 0x7F && code_point < 0xA0);
}

} // namespace utf8
