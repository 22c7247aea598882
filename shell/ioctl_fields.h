// The names of the CD-ROM IOCTLs and of their fields.
#pragma once

#include "drivers/request.h"
#include "kernel/lib/format.h"

namespace shell {

struct IoctlField {
    enum class Form : u8 {
        none,
        byte,
        word,
        dword,
        hex_byte,
        address,
        red_book,
        time,
        status_bits,
        channels,
        counted_bytes,
        catalogue,
        sub_channels,
    };
    const char* name = nullptr;
    Form form = Form::none;
};

struct IoctlKind {
    RequestCode direction;
    u8 code;
    u8 size;
    StringView name;
    IoctlField fields[6]{}; // in order, after the code
};

Span<const IoctlKind> all_ioctls();
const IoctlKind* find_ioctl(RequestCode direction, u8 code);
// One indented line for each field.
void print_control_block(Writer& out, const IoctlKind& kind, ConstBytes block);

} // namespace shell
