#include "dos/installed/console_text.h"

#include "dos/bios/code_page.h"

namespace dos {

namespace {

// The keys that the shell's line editor knows.
constexpr struct {
    u8 scan_code;
    StringView sequence;
} editing_keys[] = {{0x48, "\x1b[A"}, {0x50, "\x1b[B"}, {0x4D, "\x1b[C"}, {0x4B, "\x1b[D"},
                    {0x47, "\x1b[H"}, {0x4F, "\x1b[F"}, {0x53, "\x1b[3~"}};

} // namespace

usize to_dos_text(StringView text, DosText& out) {
    StringView rest = text;
    while (!rest.empty() && out.size() + 2 <= out.capacity) {
        const utf8::Decoded next = utf8::decode(rest);
        if (next.code_point == '\n' && !out.view().ends_with("\r"))
            out.put('\r');
        out.put(next.valid ? static_cast<char>(cp437::from_unicode(next.code_point)) : rest[0]);
        rest = rest.substr(next.length);
    }
    return text.size() - rest.size();
}

void ConsoleKeys::add(u8 byte) {
    if (replace(scan_code_follows_, false)) {
        for (const auto& key : editing_keys)
            if (key.scan_code == byte)
                bytes_.write(key.sequence);
    } else if (byte == 0) {
        scan_code_follows_ = true;
    } else {
        write_as_utf8(bytes_, bytes_of(byte));
    }
}

u8 ConsoleKeys::take() {
    const u8 first = next();
    bytes_.assign(bytes_.view().substr(1));
    return first;
}

} // namespace dos
