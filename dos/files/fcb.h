// File control blocks: CP/M's way with files, which programs for DOS 1 and 2 use.
#pragma once

#include "dos/computer.h"

namespace dos {

struct Fcb {
    static constexpr u32 records_per_block = 128;
    static constexpr u16 default_record_size = 128;

    FcbName file;
    Le16 block{0};
    Le16 record_size{0};
    Le32 size{0};
    Le16 date{0};
    Le16 time{0};
    // DOS's own eight bytes: enough to find the open file, or else to open it again.
    u8 table_index = 0;
    Le16 serial{0};
    Le32 directory{0};
    u8 unused = 0;
    u8 record = 0; // in the block
    Le32 random_record{0};
};
static_assert(sizeof(Fcb) == 37 && offsetof(Fcb, record) == 0x20);

// What comes before an extended block.
struct FcbPrefix {
    static constexpr u8 extended = 0xFF;

    u8 mark = 0;
    u8 unused[5]{};
    u8 attributes = 0;
};

// The block at DS:DX. Programs leave off the fields that they do not use, so those are not stored.
struct FcbArgument : Fcb {
    explicit FcbArgument(Computer& computer);

    void store(usize length) const;
    Result<TruePath> current_directory() const;
    ShortName name() const;

    Computer& pc;
    FarPointer address;
    FcbPrefix prefix; // all zeros unless it is extended
};

// A name from a block. It may hold any bytes, so they are checked as a path's would be.
Result<TruePath> path_in(const TruePath& directory, const ShortName& name);

// Makes a service of a function that reports in AL: 0, or FFh for any Error.
template <Result<void> (*work)(FcbArgument&)>
Result<void> with_status(Computer& pc) {
    FcbArgument fcb(pc);
    pc.cpu.al = TRY(went_well(pc, work(fcb))) ? 0 : 0xFF;
    return {};
}

} // namespace dos
