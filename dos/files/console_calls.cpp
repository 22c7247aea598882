// INT 21h, 01h to 0Ch. They go through the standard handles, and so follow any redirection.
#include "dos/service.h"

namespace dos {
namespace {

constexpr u8 ready = 0xFF;
constexpr u8 extended_key = 0x00, escape = 0x1B, rub_out = 0x7F;
constexpr u8 left_arrow = 0x4B, f6 = 0x40; // scan codes
constexpr u8 max_reads_past_end = 16;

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

// The end of the input reads as Ctrl-Z. A program that takes no notice would ask for ever.
Result<u8> read_past_end(Computer& pc) {
    if (++pc.files.reads_past_end > max_reads_past_end)
        return pc.fault("the program keeps reading past the end of its input");
    return OpenFile::end_of_text;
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

class LineEditor {
public:
    LineEditor(Computer& pc, OpenFile& input, OpenFile& echo, Bytes line)
        : pc_(pc), input_(input), echo_(echo), line_(line) {}

    Result<usize> run() {
        for (u8 key = 0;;) {
            if (!TRY(input_.read_byte(pc_, key))) {
                if (length_ == 0)
                    TRY(append(TRY(read_past_end(pc_))));
                break;
            }
            pc_.files.reads_past_end = 0;
            // In a file, LF alone ends a line too, but not as the second half of CR LF.
            const bool follows_return = replace(input_.after_return, key == '\r');
            if (key == '\r' || (key == '\n' && !follows_return))
                break;
            TRY(obey(key));
        }
        TRY(show("\r"));
        return length_;
    }

private:
    static bool is_shown_with_caret(u8 byte) { return byte < ' ' && byte != '\t'; }

    Result<void> obey(u8 key) {
        switch (key) {
        case '\n':
            return {};
        case '\b':
        case rub_out:
            return erase();
        case escape:
            while (length_ > 0)
                TRY(erase());
            return {};
        case extended_key:
            TRY(input_.read_byte(pc_, key));
            if (key == f6)
                return append(OpenFile::end_of_text);
            return key == left_arrow ? erase() : Result<void>{};
        default:
            return append(key);
        }
    }

    Result<void> append(u8 byte) {
        if (length_ == line_.size())
            return show("\a");
        line_[length_++] = byte;
        const char with_caret[] = {'^', static_cast<char>(byte + '@')};
        return show(is_shown_with_caret(byte) ? StringView(with_caret, sizeof with_caret)
                                              : StringView(bytes_of(byte)));
    }

    Result<void> erase() {
        if (length_ == 0)
            return {};
        return show(is_shown_with_caret(line_[--length_]) ? "\b\b  \b\b" : "\b \b");
    }

    Result<void> show(StringView text) {
        TRY(echo_.write(pc_, text.bytes()));
        return {};
    }

    Computer& pc_;
    OpenFile& input_;
    OpenFile& echo_;
    Bytes line_;
    usize length_ = 0;
};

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
    constexpr u32 segment_size = 64 * KiB;
    const FarPointer start = far(pc.cpu.ds, pc.cpu.dx);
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
    const FarPointer buffer = far(pc.cpu.ds, pc.cpu.dx);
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
        TRY((*input)->discard_input(pc));
    const u8 function = replace(pc.cpu.al, 0);
    if (!StringView("\x01\x06\x07\x08\x0A").contains(static_cast<char>(function)))
        return {};
    return ServiceTable::find(0x21, function)->serve(pc);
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

Result<usize> edit_line(Computer& pc, OpenFile& input, OpenFile& echo, Bytes line) {
    return LineEditor(pc, input, echo, line).run();
}

} // namespace dos
