// Text between a DOS program, which speaks code page 437, and the kernel, which speaks UTF-8.
#pragma once

#include "drivers/console/cp437.h"
#include "kernel/lib/utf8.h"

namespace dos {

// Control bytes stay as they are, in both directions.
inline void write_as_utf8(Writer& out, ConstBytes dos_text) {
    for (const u8 byte : dos_text)
        utf8::encode(out, cp437::to_unicode(byte));
}

inline void write_as_cp437(Writer& out, StringView text) {
    while (!text.empty())
        out.put(static_cast<char>(cp437::from_unicode(utf8::take(text))));
}

} // namespace dos
