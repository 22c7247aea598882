// A program's file: flat (.COM, .SYS), or with an MZ header. As in DOS, its first two bytes decide,
// and not its name.
#pragma once

#include "dos/layout.h"
#include "dos/monitor/memory.h"
#include "kernel/lib/file.h"

namespace dos {

struct ExeHeader {
    Le16 signature;
    Le16 bytes_in_last_page, pages;
    Le16 relocation_count;
    Le16 header_paragraphs;
    Le16 min_extra, max_extra; // paragraphs wanted beyond the image
    Le16 ss, sp;
    Le16 checksum; // DOS ignores it
    Le16 ip, cs;
    Le16 relocation_table;
    Le16 overlay_number;
};
static_assert(sizeof(ExeHeader) == 0x1C);

class Image {
public:
    static Result<Image> open(Ref<File> file);

    bool is_exe() const { return is_exe_; }
    const ExeHeader& header() const { return header_; } // all zero for a flat file
    u32 size() const { return size_; }                  // of what is loaded; under 640 KiB
    u32 paragraphs() const { return paragraphs_; }      // the room for it: whole pages of an .EXE

    // Copies it to `segment`:0000, and adds `relocation` to every segment that it names.
    Result<void> load(Memory& memory, u16 segment, u16 relocation) const;

private:
    Result<void> measure_exe();
    Result<void> relocate(Memory& memory, u16 segment, u16 relocation) const;
    Result<void> read(u32 offset, Bytes out) const;

    Ref<File> file_;
    ExeHeader header_{};
    bool is_exe_ = false;
    u32 start_ = 0;
    u32 size_ = 0;
    u32 paragraphs_ = 0;
};

} // namespace dos
