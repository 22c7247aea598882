// INT 21h: the calls that make or take a handle.
#include "dos/files/by_name.h"
#include "dos/process/arena.h"
#include "dos/process/psp.h"
#include "dos/service.h"
#include "fs/clock.h"

namespace dos {
namespace {

constexpr u8 access_bits = 0x07, not_inherited = 0x80; // of an open mode; sharing is ignored

// `mode` is as function 3Dh's AL.
Result<void> open_handle(Computer& pc, StringView path, u8 mode, Opening& how) {
    if ((mode & access_bits) > OpenFile::both)
        return refusal(DosError::invalid_access);
    how.access = static_cast<OpenFile::Access>(mode & access_bits);
    TRY(pc.files.free_handle());
    Box<OpenFile> file = TRY(open_file(pc.files, path, how));
    file->inheritable = (mode & not_inherited) == 0;
    pc.cpu.ax = TRY(pc.files.add_handle(moved(file)));
    return {};
}

Result<void> create_at(Computer& pc, StringView path, Opening::IfExists if_exists) {
    Opening how{.if_exists = if_exists, .may_create = true, .attributes = pc.cpu.cl};
    const Result<void> created = open_handle(pc, path, OpenFile::both, how);
    const bool bad_name = to_dos_error(created.error()) == DosError::file_not_found;
    return bad_name ? refusal(DosError::path_not_found) : created;
}

template <Opening::IfExists if_exists>
Result<void> create(Computer& pc) {
    return create_at(pc, pc.files.path_at(pc.cpu.ds_dx()), if_exists);
}

Result<void> create_temporary(Computer& pc) {
    const FarPointer buffer = pc.cpu.ds_dx();
    DosPath directory = pc.files.path_at(buffer);
    if (directory.empty() || !is_slash(directory.view().back()))
        directory.put('\\');
    const Stamp stamp = stamp_of(fs::now());
    for (u32 number = join(stamp.date, stamp.time);; number++) {
        DosPath path = directory;
        print(path, "{:08X}", number);
        const Result<void> created = create_at(pc, path, Opening::refuse);
        if (to_dos_error(created.error()) == DosError::file_exists)
            continue;
        TRY(created);
        path.put('\0');
        pc.memory.write(buffer, path.view().bytes());
        return {};
    }
}

Result<void> open(Computer& pc) {
    Opening how;
    return open_handle(pc, pc.files.path_at(pc.cpu.ds_dx()), pc.cpu.al, how);
}

Result<void> extended_open(Computer& pc) {
    const u8 if_exists = pc.cpu.dl & 0x0F, if_missing = pc.cpu.dl >> 4;
    if (pc.cpu.al != 0 || pc.cpu.dl == 0 || if_exists > Opening::replace || if_missing > 1)
        return refusal(DosError::invalid_function);
    Opening how{.if_exists = static_cast<Opening::IfExists>(if_exists),
                .may_create = if_missing == 1};
    if (how.may_create || how.if_exists == Opening::replace)
        how.attributes = pc.cpu.cl;
    TRY(open_handle(pc, pc.files.path_at(far(pc.cpu.ds, pc.cpu.si)), pc.cpu.bl, how));
    pc.cpu.cx = how.outcome;
    return {};
}

Result<void> close(Computer& pc) {
    return pc.files.close(pc.cpu.bx);
}

Result<OpenFile*> file_not_only_for(Computer& pc, OpenFile::Access other_direction) {
    OpenFile* file = TRY(pc.files.file_of(pc.cpu.bx));
    if (file->access == other_direction)
        return refusal(DosError::access_denied);
    return file;
}

Result<void> read(Computer& pc) {
    OpenFile* file = TRY(file_not_only_for(pc, OpenFile::writing));
    pc.cpu.ax = TRY(file->read_to(pc, pc.cpu.ds_dx(), pc.cpu.cx));
    return {};
}

Result<void> write(Computer& pc) {
    OpenFile* file = TRY(file_not_only_for(pc, OpenFile::reading));
    if (pc.cpu.cx == 0)
        TRY(file->truncate());
    pc.cpu.ax = TRY(file->write_from(pc, pc.cpu.ds_dx(), pc.cpu.cx));
    return {};
}

// As in DOS, a position before the start is no error: it wraps.
Result<void> seek(Computer& pc) {
    OpenFile* file = TRY(pc.files.file_of(pc.cpu.bx));
    const u32 origins[] = {0, file->position, file->size()};
    if (pc.cpu.al >= Span(origins).size())
        return refusal(DosError::invalid_function);
    const u32 distance = join(pc.cpu.cx, pc.cpu.dx);
    file->position = file->device() != nullptr ? 0 : origins[pc.cpu.al] + distance;
    pc.cpu.dx = file->position >> 16;
    pc.cpu.ax = file->position;
    return {};
}

Result<void> duplicate(Computer& pc) {
    const u16 copy = TRY(pc.files.free_handle());
    TRY(pc.files.duplicate(pc.cpu.bx, copy));
    pc.cpu.ax = copy;
    return {};
}

Result<void> force_duplicate(Computer& pc) {
    return pc.files.duplicate(pc.cpu.bx, pc.cpu.cx);
}

Result<void> file_time(Computer& pc) {
    enum : u8 { get, set };
    if (pc.cpu.al > set)
        return refusal(DosError::invalid_function);
    OpenFile* file = TRY(pc.files.file_of(pc.cpu.bx));
    if (pc.cpu.al == set)
        return file->set_stamp({pc.cpu.cx, pc.cpu.dx});
    const Stamp stamp = file->stamp();
    pc.cpu.cx = stamp.time;
    pc.cpu.dx = stamp.date;
    return {};
}

// The answer of a DOS without SHARE, which is how programs test for it.
Result<void> lock_region(Computer& pc) {
    TRY(pc.files.file_of(pc.cpu.bx));
    return refusal(DosError::invalid_function);
}

// A larger table is a memory block of the program's own. An old one stays, as it may not be DOS's.
Result<void> set_handle_count(Computer& pc) {
    const FarPointer count_field = far(pc.processes.current_psp, offsetof(Psp, handle_count));
    const FarPointer table_field = far(pc.processes.current_psp, offsetof(Psp, handle_table));
    const u16 wanted = pc.cpu.bx, count = pc.memory.get<u16>(count_field);
    if (wanted <= count)
        return {};
    const auto old_table = pc.memory.get<FarPointer>(table_field);
    Arena arena(pc.memory);
    const u16 paragraphs = divide_up<u32>(wanted, paragraph_size);
    const FarPointer table = far(
        TRY(arena.allocate(paragraphs, pc.processes.current_psp, pc.processes.allocation_strategy)),
        0);
    for (u32 handle = 0; handle < wanted; handle++)
        pc.memory.put(table + handle,
                      handle < count ? pc.memory.get<u8>(old_table + handle) : Files::unused);
    pc.memory.put(count_field, wanted);
    pc.memory.put(table_field, table);
    return {};
}

Result<void> commit(Computer& pc) {
    return TRY(pc.files.file_of(pc.cpu.bx))->commit();
}

Result<void> reset_disks(Computer& pc) {
    TRY(went_well(pc, pc.files.commit_all()));
    return {};
}

constexpr Service services[] = {
    {0x21, 0x0D, reset_disks},
    {0x21, 0x3C, with_carry<create<Opening::replace>>},
    {0x21, 0x3D, with_carry<open>},
    {0x21, 0x3E, with_carry<close>},
    {0x21, 0x3F, with_carry<read>},
    {0x21, 0x40, with_carry<write>},
    {0x21, 0x42, with_carry<seek>},
    {0x21, 0x45, with_carry<duplicate>},
    {0x21, 0x46, with_carry<force_duplicate>},
    {0x21, 0x57, with_carry<file_time>},
    {0x21, 0x5A, with_carry<create_temporary>},
    {0x21, 0x5B, with_carry<create<Opening::refuse>>},
    {0x21, 0x5C, with_carry<lock_region>},
    {0x21, 0x67, with_carry<set_handle_count>},
    {0x21, 0x68, with_carry<commit>},
    {0x21, 0x6A, with_carry<commit>},
    {0x21, 0x6C, with_carry<extended_open>},
};
const ServiceTable table{services};

} // namespace
} // namespace dos
