// One entry of the system file table: a file or a device, and a position that its handles share.
#pragma once

#include "dos/files/dos_name.h"
#include "dos/monitor/cpu.h"
#include "drivers/device.h"
#include "fs/path.h"

namespace dos {

class Computer;

struct OpenFile {
    enum Access : u8 { reading, writing, both };
    static constexpr u8 end_of_text = 0x1A; // Ctrl-Z

    static Result<Box<OpenFile>> on_device(Device& device);

    // As functions 3Fh and 40h. A count is short at the end of the input, or of the disk's room.
    Result<usize> read(Computer& pc, Bytes out);
    Result<usize> write(Computer& pc, ConstBytes bytes);
    Result<usize> read_to(Computer& pc, FarPointer buffer, usize count);
    Result<usize> write_from(Computer& pc, FarPointer buffer, usize count);
    // One byte as it comes, with no echo or editing. False at the end of the input.
    Result<bool> read_byte(Computer& pc, u8& byte);
    Result<bool> has_input(Computer& pc);
    Result<bool> takes_output() const;
    void discard_input(Computer& pc);
    Result<void> truncate();
    Result<void> commit();
    Stamp stamp() const;
    Result<void> set_stamp(Stamp stamp);

    u32 size() const { return min<u64>(file->size(), ~u32{0}); }
    Device* device() const { return file->device(); }
    // CON speaks UTF-8 and ANSI, so a program reaches it through the BIOS.
    bool is_console() const { return device() != nullptr && device()->is_console(); }

    Ref<File> file;
    Ref<fs::Volume> volume; // null for a device, and for what the shell has opened
    fs::Node node;
    u8 drive = 0; // 0 is A:
    u32 position = 0;
    u32 references = 0;
    u16 fcb_serial = 0; // 0 unless a file control block has opened it
    Access access = both;
    bool inheritable = true;
    bool is_shells = false; // a redirection: the shell commits it
    bool raw = false;
    bool input_ended = false;
    bool after_return = false; // the line editor's last key was CR
    bool written = false;
    bool stamp_set = false; // then node's time outlasts any writing

private:
    Result<usize> read_console(Computer& pc, Bytes out);
    Result<usize> read_device(Computer& pc, Bytes out);
    Result<usize> write_device(Computer& pc, ConstBytes bytes);
    Result<usize> write_file(ConstBytes bytes);

    Text<130> line_; // typed at the console
    usize line_taken_ = 0;
};

} // namespace dos
