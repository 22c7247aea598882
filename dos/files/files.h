// DOS's files: the system file table, the handles in each PSP that point into it, and the state of
// the calls that take names.
#pragma once

#include "dos/files/dos_error.h"
#include "dos/files/name_space.h"
#include "dos/files/open_file.h"
#include "dos/monitor/cpu.h"

namespace dos {

class Files : Pinned {
public:
    enum Handle : u16 { standard_input, standard_output, standard_error, auxiliary, printer };
    static constexpr u8 unused = 0xFF; // in a job file table

    explicit Files(Computer& pc) : pc_(pc) {}

    // Once, before any other call. A null File is the console, and output goes after what the File
    // holds already. `directory` is the shell's: a Location's path, or empty.
    Result<void> start(const Ref<File>& input, const Ref<File>& output, StringView directory);
    // These two fill in a new PSP's job file table (18h to 2Bh, 32h to 37h).
    void give_standard_handles(u16 psp);
    void inherit(u16 parent_psp, u16 child_psp);
    // An Error from these two means that something written is not on the disk.
    Result<void> close_all(u16 psp);
    Result<void> finish(); // closes whatever is still open, however the program ended

    // Handles are the current process's.
    Result<OpenFile*> file_of(u16 handle);
    Result<u16> free_handle();
    Result<u16> add_handle(Box<OpenFile> file);
    Result<void> duplicate(u16 handle, u16 copy);
    Result<void> close(u16 handle);

    // The system file table itself, for file control blocks.
    Result<u8> free_entry() const;
    Result<u8> add(Box<OpenFile> file);
    OpenFile* entry(u8 index) { return index == unused ? nullptr : table_[index].get(); }
    Result<void> release(u8 index);
    Result<void> commit_all();
    // Programs seldom close these. A block that is used again opens its file anew.
    Result<void> close_fcb_files();

    // The zero-ended path that a program points at.
    DosPath path_at(FarPointer text) const;

    NameSpace names;
    FarPointer transfer_area; // the DTA: whoever starts a process sets it to PSP:0080h
    DosError last_error = DosError::none;
    u16 fcb_opens = 0;
    u8 reads_past_end = 0; // in a row, by the calls that cannot report the end of the input

private:
    Result<FarPointer> slot_of(u16 psp, u16 handle) const;
    Result<void> close(u16 psp, u16 handle);
    void clear_handles(u16 psp);
    void point(FarPointer slot, u8 index);

    Computer& pc_;
    Box<OpenFile> table_[unused];
};

} // namespace dos
