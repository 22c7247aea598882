// Between the kernel's console, which has UTF-8, bare line feeds and a terminal's escape sequences
// for keys, and a DOS driver that has become CON.
#pragma once

#include "kernel/lib/text.h"

namespace dos {

using DosText = Text<512>;

// Converts as much of the first line as fits, and returns how many bytes of `text` that was.
usize to_dos_text(StringView text, DosText& out);

// What a DOS console has given, as a terminal would have sent it.
class ConsoleKeys {
public:
    void add(u8 byte);
    bool empty() const { return bytes_.empty(); }
    u8 next() const { return bytes_.view()[0]; }
    u8 take();

private:
    Text<8> bytes_;
    bool scan_code_follows_ = false;
};

} // namespace dos
