// INT 21h, 01h to 0Ch. They go through the standard handles, and so follow any redirection.
#include "dos/files/line_editor.h"
#include "dos/service.h"

namespace dos {
namespace {

constexpr u8 ready = 0xFF;

// These calls have no way to report a failure, so one ends the program. A closed handle is NUL.
Result<void> put(Computer& pc, u16 handle, StringView text) {
    Result<OpenFile*> file = pc.files.file_of(handle);
    if (!file || (*file)->access == OpenFile::reading)
        return {};
    if (TRY((*file)->write(pc, text.bytes())) < text.size() && (*file)->device() == nullptr)
        return Error{Errc::disk_full, "the disk is full"};
    return {};
}

Result<void> put_byte(Computer& pc, u16 handle, u8 byte) {
    return put(pc, handle, StringView(bytes_of(byte)));
}

Result<u8> get(Computer& pc, u16 handle) {
    Result<OpenFile*> file = pc.files.file_of(handle);
    u8 byte = 0;
    if (!file || !TRY((*file)->read_byte(pc, byte)))
        return read_past_end(pc);
    pc.files.reads_past_end = 0;
    return byte;
}

Result<bool> input_is_waiting(Computer& pc) {
    Result<OpenFile*> file = pc.files.file_of(Files::standard_input);
    return file ? (*file)->has_input(pc) : false;
}

template <u16 handle>
Result<void> read_character(Computer& pc) {
    pc.cpu.al = TRY(get(pc, handle));
    return {};
}

Result<void> read_with_echo(Computer& pc) {
    TRY(read_character<Files::standard_input>(pc));
    return pc.files.reads_past_end == 0 ? put_byte(pc, Files::standard_output, pc.cpu.al)
                                        : Result<void>{};
}

template <u16 handle>
Result<void> write_character(Computer& pc) {
    pc.cpu.al = pc.cpu.dl;
    return put_byte(pc, handle, pc.cpu.dl);
}

Result<void> direct_console(Computer& pc) {
    constexpr u8 asks_for_input = 0xFF;
    if (pc.cpu.dl != asks_for_input)
        return write_character<Files::standard_output>(pc);
    const bool waiting = TRY(input_is_waiting(pc));
    pc.cpu.al = waiting ? TRY(get(pc, Files::standard_input)) : 0;
    pc.cpu.set(zero_flag, !waiting);
    return {};
}

Result<void> write_string(Computer& pc) {
    const FarPointer start = pc.cpu.ds_dx();
    Vector<u8> text;
    for (u32 at = 0; pc.memory.get<char>(start + at) != '$'; at++) {
        if (at == segment_size)
            return pc.fault("the string for INT 21h, function 09h has no '$'");
        TRY(text.push_back(pc.memory.get<u8>(start + at)));
    }
    pc.cpu.al = '$';
    return put(pc, Files::standard_output, StringView(text.span()));
}

// The buffer starts with its room, and then the length of the line.
Result<void> read_line(Computer& pc) {
    const FarPointer buffer = pc.cpu.ds_dx();
    const u8 room = pc.memory.get<u8>(buffer);
    if (room == 0)
        return {};
    Result<OpenFile*> input = pc.files.file_of(Files::standard_input);
    Result<OpenFile*> echo = pc.files.file_of(Files::standard_output);
    if (!input || !echo)
        return pc.fault("a line is asked for, but standard input or output is closed");
    u8 line[0xFF];
    const usize length = TRY(edit_line(pc, **input, **echo, Bytes(line).first(room - 1)));
    line[length] = '\r';
    pc.memory.put(buffer + 1, static_cast<u8>(length));
    pc.memory.write(buffer + 2, Bytes(line).first(length + 1));
    return {};
}

Result<void> input_status(Computer& pc) {
    pc.cpu.al = TRY(input_is_waiting(pc)) ? ready : 0;
    return {};
}

Result<void> flush_and_read(Computer& pc) {
    if (Result<OpenFile*> input = pc.files.file_of(Files::standard_input))
        (*input)->discard_input(pc);
    const u8 function = replace(pc.cpu.al, 0);
    if (!StringView("\x01\x06\x07\x08\x0A").contains(static_cast<char>(function)))
        return {};
    return ServiceTable::find(dos_vector, function)->serve(pc);
}

constexpr Service services[] = {
    {0x21, 0x01, read_with_echo},
    {0x21, 0x02, write_character<Files::standard_output>},
    {0x21, 0x03, read_character<Files::auxiliary>},
    {0x21, 0x04, write_character<Files::auxiliary>},
    {0x21, 0x05, write_character<Files::printer>},
    {0x21, 0x06, direct_console},
    {0x21, 0x07, read_character<Files::standard_input>},
    {0x21, 0x08, read_character<Files::standard_input>},
    {0x21, 0x09, write_string},
    {0x21, 0x0A, read_line},
    {0x21, 0x0B, input_status},
    {0x21, 0x0C, flush_and_read},
};
const ServiceTable table{services};

} // namespace

} // namespace dos
