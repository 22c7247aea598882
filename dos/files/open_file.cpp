#include "dos/files/open_file.h"

#include "dos/computer.h"
#include "dos/files/line_editor.h"
#include "drivers/character/requests.h"
#include "fs/clock.h"
#include "fs/device_file.h"
#include "fs/fat/record.h"

namespace dos {
namespace {

// A driver's "unknown command" is for the program to hear, and must not end it.
template <class T>
Result<T> from_driver(Result<T> result) {
    if (result.error().code == Errc::unsupported)
        return refusal(DosError::access_denied);
    return result;
}

} // namespace

Result<Box<OpenFile>> OpenFile::on_device(Device& device) {
    Box<OpenFile> opened = TRY(make_box<OpenFile>());
    opened->file = TRY(from_driver(fs::open_device(device, fs::DeviceMode::raw)));
    return opened;
}

Result<usize> OpenFile::read(Computer& pc, Bytes out) {
    if (out.empty())
        return 0;
    if (device() != nullptr)
        return is_console() && !raw ? read_console(pc, out) : read_device(pc, out);
    const usize count = TRY(file->read_at(position, out.first(min<usize>(out.size(), ~position))));
    position += count;
    return count;
}

Result<usize> OpenFile::read_to(Computer& pc, FarPointer buffer, usize count) {
    Vector<u8> bytes;
    TRY(bytes.resize(count));
    count = TRY(read(pc, bytes.span()));
    pc.memory.write(buffer, bytes.span().first(count));
    return count;
}

Result<usize> OpenFile::write_from(Computer& pc, FarPointer buffer, usize count) {
    Vector<u8> bytes;
    TRY(bytes.resize(count));
    pc.memory.read(buffer, bytes.span());
    return write(pc, bytes.span());
}

Result<usize> OpenFile::read_console(Computer& pc, Bytes out) {
    if (line_taken_ == line_.size()) {
        u8 typed[127];
        const usize length = TRY(edit_line(pc, *this, *this, typed));
        TRY(write_device(pc, StringView("\n").bytes()));
        line_.assign(StringView(ConstBytes(typed, length)));
        line_.write("\r\n");
        line_.truncate(line_.view().find(end_of_text));
        line_taken_ = 0;
    }
    const StringView piece = line_.view().substr(line_taken_, out.size());
    copy_bytes(out, piece.bytes());
    line_taken_ += piece.size();
    return piece.size();
}

// Cooked, DOS asks for a byte at a time, up to the end of a line.
Result<usize> OpenFile::read_device(Computer& pc, Bytes out) {
    if (!is_console() && (raw || device()->has(DeviceHeader::is_clock)))
        return from_driver(file->read_at(0, out));
    usize count = 0;
    while (count < out.size() && (raw || !input_ended) && TRY(read_byte(pc, out[count]))) {
        const u8 byte = out[count++];
        input_ended = !raw && byte == end_of_text;
        if (!raw && byte == '\r')
            break;
    }
    return count;
}

Result<bool> OpenFile::read_byte(Computer& pc, u8& byte) {
    if (is_console()) {
        byte = TRY(pc.bios.read_character());
        return true;
    }
    if (TRY(from_driver(file->read_at(device() != nullptr ? 0 : position, bytes_of(byte)))) == 0)
        return false;
    position++;
    return true;
}

Result<bool> OpenFile::has_input(Computer& pc) {
    if (device() == nullptr)
        return position < file->size();
    if (u8 next = 0; is_console())
        return pc.bios.peek_character(next);
    character::Peek peek;
    TRY(from_driver(device()->call(peek.header)));
    return !peek.header.status.busy();
}

Result<bool> OpenFile::takes_output() const {
    return device() == nullptr ||
           !TRY(from_driver(character::ask(*device(), RequestCode::output_status)));
}

void OpenFile::discard_input(Computer& pc) {
    if (is_console())
        pc.bios.discard_keys();
    else if (device() != nullptr)
        (void)character::ask(*device(), RequestCode::input_flush); // a driver need not know it
}

Result<usize> OpenFile::write(Computer& pc, ConstBytes bytes) {
    return device() != nullptr ? write_device(pc, bytes) : write_file(bytes);
}

Result<usize> OpenFile::write_device(Computer& pc, ConstBytes bytes) {
    if (!raw && !is_shells && !device()->has(DeviceHeader::is_clock))
        bytes = StringView(bytes).substr(0, StringView(bytes).find(end_of_text)).bytes();
    if (is_console())
        pc.bios.write(bytes);
    else
        TRY(from_driver(file->write_at(0, bytes)));
    return bytes.size();
}

// A File takes all or nothing, so the last of the disk's room is found by halving.
Result<usize> OpenFile::write_file(ConstBytes bytes) {
    usize done = 0;
    for (usize piece = bytes.size(); piece > 0; piece = min(piece, bytes.size() - done)) {
        const Result<void> wrote = file->write_at(position, bytes.subspan(done, piece));
        if (wrote.error().code == Errc::disk_full || wrote.error().code == Errc::over_limit) {
            piece /= 2;
            continue;
        }
        TRY(wrote);
        written = true;
        done += piece;
        position += piece;
    }
    return done;
}

Result<void> OpenFile::truncate() {
    if (file->is_stream() || position == file->size())
        return {};
    TRY(file->resize(position));
    written = true;
    return {};
}

Result<void> OpenFile::commit() {
    if (is_shells)
        return {};
    TRY(file->commit());
    if (!stamp_set || !volume)
        return {};
    if (written)
        node.dos_attributes |= attribute::archive;
    return volume->writable()->set_details(node);
}

Stamp OpenFile::stamp() const {
    return stamp_of(stamp_set || (volume && !written) ? node.modified : fs::now());
}

Result<void> OpenFile::set_stamp(Stamp stamp) {
    if (volume && volume->writable() == nullptr)
        return refusal(DosError::access_denied);
    node.modified = fat::decode_time(stamp.date, stamp.time);
    stamp_set = true;
    return {};
}

} // namespace dos
