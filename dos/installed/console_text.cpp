#include "dos/installed/console_text.h"

#include "dos/bios/code_page.h"
#include "dos/installed/link.h"
#include "drivers/character/requests.h"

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
    while (!rest.empty() && out.size() + 2 <= out.capacity && !out.view().ends_with("\n")) {
        const utf8::Decoded next = utf8::decode(rest);
        if (next.code_point == '\n' && !out.view().ends_with("\r"))
            out.put('\r');
        out.put(next.valid ? static_cast<char>(cp437::from_unicode(next.code_point)) : rest[0]);
        rest = rest.substr(next.length);
    }
    return text.size() - rest.size();
}

void ConsoleKeys::add(u8 byte) {
    // No key has CR for its second half, so that is from a driver that drops second halves.
    if (replace(scan_code_follows_, false) && byte != '\r') {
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

// The kernel's console speaks UTF-8 and a terminal's keys, where DOS's has its own ways.
Result<RequestStatus> Link::serve_console(RequestHeader& request) {
    auto& asked = request.as<character::Transfer>();
    if (request.command == RequestCode::input_flush)
        keys_ = {};
    if (request.command == RequestCode::peek_input && !keys_.empty()) {
        request.as<character::Peek>().byte = keys_.next();
        return success;
    }
    if (request.command != RequestCode::input && request.command != RequestCode::output)
        return serve_as_it_is(request);

    const Bytes data(asked.buffer, asked.buffer.get() != nullptr ? +asked.count : 0);
    character::Transfer piece;
    piece.header.command = request.command;
    RequestStatus status = success;
    usize done = 0;
    while (done < data.size() && !status.failed()) {
        if (request.command == RequestCode::output) {
            DosText text;
            const usize taken = to_dos_text(StringView(data.subspan(done)), text);
            piece.buffer = const_cast<u8*>(text.view().bytes().data());
            piece.count = text.size();
            // Drivers such as NANSI write straight to the text buffer.
            host_->pc().bios.screen.catch_up();
            status = TRY(serve_as_it_is(piece.header));
            host_->pc().bios.show();
            done += status.failed() ? 0 : taken;
        } else if (!keys_.empty()) {
            data[done++] = keys_.take();
        } else {
            // A driver that only writes may answer "done" to a read, and leave the count as it was.
            constexpr u8 untouched = 0xFF;
            u8 byte = untouched;
            memory().put(Host::buffer, untouched);
            piece.buffer = &byte;
            piece.count = 1;
            status = TRY(serve_as_it_is(piece.header));
            if (piece.count == 0 || byte == untouched)
                break;
            keys_.add(byte);
        }
    }
    asked.count = done;
    return status;
}

} // namespace dos
