// INT 21h: the file control block calls that open files and move records.
#include "dos/files/by_name.h"
#include "dos/files/fcb.h"
#include "dos/service.h"

namespace dos {
namespace {

enum class Direction : u8 { read, write };
enum Status : u8 { done, no_more_room_or_data, segment_wrap, partial_record };

constexpr usize opened_length = offsetof(Fcb, record), sequential_length = opened_length + 1;

// A block has no access mode: its file is writable if it can be.
Result<OpenFile*> attach(FcbArgument& fcb, const TruePath& directory, Opening how) {
    Files& files = fcb.pc.files;
    const TruePath path = TRY(path_in(directory, fcb.name()));
    constexpr u16 max_open = 32;
    if (++files.fcb_opens % max_open == 0)
        TRY(files.close_fcb_files());
    Result<Box<OpenFile>> file = open_file(files, path.text, how);
    if (!how.may_create && to_dos_error(file.error()) == DosError::access_denied) {
        how.access = OpenFile::reading;
        file = open_file(files, path.text, how);
    }
    if (!file)
        return file.error();
    fcb.serial = (*file)->fcb_serial = max<u16>(files.fcb_opens, 1);
    fcb.directory = TRY(files.names.number_directory(directory));
    fcb.table_index = TRY(files.add(file.take()));
    return files.entry(fcb.table_index);
}

Result<OpenFile*> file_of(FcbArgument& fcb) {
    OpenFile* file = fcb.pc.files.entry(fcb.table_index);
    if (file != nullptr && fcb.serial != 0 && file->fcb_serial == fcb.serial)
        return file;
    return attach(fcb, TRY(fcb.pc.files.names.numbered_directory(fcb.directory)), {});
}

Result<void> open_as(FcbArgument& fcb, const Opening& how) {
    const TruePath directory = TRY(fcb.current_directory());
    const OpenFile* file = TRY(attach(fcb, directory, how));
    const Stamp stamp = file->stamp();
    fcb.file.drive = directory.drive() + 1;
    fcb.block = 0;
    fcb.record_size = Fcb::default_record_size;
    fcb.size = file->size();
    fcb.date = stamp.date;
    fcb.time = stamp.time;
    fcb.store(opened_length);
    return {};
}

Result<void> open(FcbArgument& fcb) {
    return open_as(fcb, {});
}

Result<void> create(FcbArgument& fcb) {
    return open_as(
        fcb,
        {.if_exists = Opening::replace, .may_create = true, .attributes = fcb.prefix.attributes});
}

// A program that copies a file puts the old date into the block before it closes it.
Result<void> close(FcbArgument& fcb) {
    OpenFile* file = TRY(file_of(fcb));
    if (const Stamp stamp{fcb.time, fcb.date};
        file->written && stamp != stamp_of(file->node.modified))
        TRY(file->set_stamp(stamp));
    return fcb.pc.files.release(fcb.table_index);
}

u32 record_size(const Fcb& fcb) {
    return fcb.record_size != 0 ? u16{fcb.record_size} : Fcb::default_record_size;
}

u32 current_record(const Fcb& fcb) {
    return fcb.block * Fcb::records_per_block + fcb.record;
}

void set_current_record(FcbArgument& fcb, u32 record) {
    fcb.block = record / Fcb::records_per_block;
    fcb.record = record % Fcb::records_per_block;
    fcb.store(sequential_length);
}

// The field's fourth byte counts only for small records.
usize random_length(const Fcb& fcb) {
    constexpr u32 small_record = 64;
    return record_size(fcb) < small_record ? 4 : 3;
}

u32 random_record(const Fcb& fcb) {
    Le32 record{0};
    copy_bytes(record.bytes, ConstBytes(fcb.random_record.bytes).first(random_length(fcb)));
    return record;
}

void set_random_record(FcbArgument& fcb, Le32 record) {
    fcb.pc.memory.write(fcb.address + offsetof(Fcb, random_record),
                        Bytes(record.bytes).first(random_length(fcb)));
}

// Leaves the status in AL, and the number of records in `moved_count`.
Result<void> move_records(FcbArgument& fcb, Direction direction, u32 first, u32 count,
                          u32& moved_count) {
    Computer& pc = fcb.pc;
    OpenFile& file = *TRY(file_of(fcb));
    pc.files.names.drive_at_work = file.volume ? file.drive : NameSpace::no_drive;
    const FarPointer area = pc.files.transfer_area;
    const u32 size = record_size(fcb);
    const u32 fitting = min(count, (segment_size - area.offset) / size);
    const u32 wanted = fitting * size;
    if ((direction == Direction::write && file.access == OpenFile::reading) ||
        u64{first} * size > ~u32{0})
        return refusal(DosError::access_denied);
    file.position = first * size;
    if (direction == Direction::write && count == 0)
        TRY(file.truncate());
    const u32 bytes = TRY(direction == Direction::read ? file.read_to(pc, area, wanted)
                                                       : file.write_from(pc, area, wanted));
    fcb.size = file.size();
    moved_count = bytes / size;
    pc.cpu.al = bytes < wanted ? no_more_room_or_data : fitting < count ? segment_wrap : done;
    if (direction == Direction::read && bytes % size != 0) {
        moved_count++;
        for (u32 at = bytes; at < moved_count * size; at++)
            pc.memory.put(area + at, u8{0});
        pc.cpu.al = partial_record;
    }
    return {};
}

Result<u32> transfer(FcbArgument& fcb, Direction direction, u32 first, u32 count) {
    u32 moved_count = 0;
    if (!TRY(went_well(fcb.pc, move_records(fcb, direction, first, count, moved_count))))
        fcb.pc.cpu.al = no_more_room_or_data;
    return moved_count;
}

template <Direction direction>
Result<void> sequential(Computer& pc) {
    FcbArgument fcb(pc);
    const u32 first = current_record(fcb);
    set_current_record(fcb, first + TRY(transfer(fcb, direction, first, 1)));
    return {};
}

template <Direction direction>
Result<void> random(Computer& pc) {
    FcbArgument fcb(pc);
    TRY(transfer(fcb, direction, random_record(fcb), 1));
    set_current_record(fcb, random_record(fcb));
    return {};
}

template <Direction direction>
Result<void> random_block(Computer& pc) {
    FcbArgument fcb(pc);
    const u32 first = random_record(fcb);
    pc.cpu.cx = TRY(transfer(fcb, direction, first, pc.cpu.cx));
    set_current_record(fcb, first + pc.cpu.cx);
    set_random_record(fcb, first + pc.cpu.cx);
    return {};
}

Result<void> count_records(FcbArgument& fcb) {
    fs::Location place;
    TRY(fcb.pc.files.names.locate(TRY(path_in(TRY(fcb.current_directory()), fcb.name())), place));
    set_random_record(fcb, divide_up(size_of(place.entry.node), record_size(fcb)));
    return {};
}

Result<void> mark_current_record(Computer& pc) {
    FcbArgument fcb(pc);
    set_random_record(fcb, current_record(fcb));
    return {};
}

constexpr Service services[] = {
    {0x21, 0x0F, with_status<open>},
    {0x21, 0x10, with_status<close>},
    {0x21, 0x14, sequential<Direction::read>},
    {0x21, 0x15, sequential<Direction::write>},
    {0x21, 0x16, with_status<create>},
    {0x21, 0x21, random<Direction::read>},
    {0x21, 0x22, random<Direction::write>},
    {0x21, 0x23, with_status<count_records>},
    {0x21, 0x24, mark_current_record},
    {0x21, 0x27, random_block<Direction::read>},
    {0x21, 0x28, random_block<Direction::write>},
};
const ServiceTable table{services};

} // namespace
} // namespace dos
