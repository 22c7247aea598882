#include "kernel/lib/utf8.h"

namespace utf8 {

Decoded decode(StringView text) {
    const auto lead = static_cast<u8>(text[0]);
    const Decoded invalid{lead, 1, false};
    const u8 length = sequence_length(lead);
    if (length == 1)
        return {lead, 1, lead < 0x80};
    if (text.size() < length)
        return invalid;

    u32 code_point = lead & (0x7F >> length);
    for (char next : text.substr(1, length - 1)) {
        if ((next & 0xC0) != 0x80)
            return invalid;
        code_point = code_point << 6 | (next & 0x3F);
    }
    constexpr u32 smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code_point >= 0xD800 && code_point <= 0xDFFF;
    if (code_point < smallest[length] || code_point > 0x10FFFF || surrogate)
        return invalid;
    return {code_point, length, true};
}

void encode(Writer& out, u32 code_point) {
    if (code_point < 0x80)
        return out.put(static_cast<char>(code_point));
    const usize length = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    char bytes[4];
    for (usize i = length - 1; i > 0; i--) {
        bytes[i] = static_cast<char>(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    bytes[0] = static_cast<char>(0xFF00 >> length | code_point);
    out.write({bytes, length});
}

} // namespace utf8
