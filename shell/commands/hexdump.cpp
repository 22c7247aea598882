// Shows the bytes of a file, or of a drive's sectors, laid out as by `hexdump -C`.
#include "fs/block_drive.h"
#include "fs/cd_drive.h"
#include "kernel/task.h"
#include "shell/command.h"

namespace shell {
namespace {

constexpr usize bytes_per_row = 16;
constexpr u32 sector_size = fs::Disc::sector_size;

void print_row(Writer& out, u64 offset, ConstBytes bytes) {
    Text<96> row;
    print(row, "{:08x} ", offset);
    for (usize i = 0; i < bytes_per_row; i++) {
        if (i == bytes_per_row / 2)
            row.put(' ');
        if (i < bytes.size())
            print(row, " {:02x}", u32{bytes[i]});
        else
            row.write("   ");
    }
    row.write("  |");
    for (const char c : StringView(bytes))
        row.put(c >= ' ' && c <= '~' ? c : '.');
    print(out, "{}|\n", row);
}

// fill(offset, bytes) reads exactly those bytes.
template <class Fill>
Result<void> dump(Writer& out, u64 offset, u64 length, Fill fill) {
    u8 buffer[sector_size];
    for (const u64 end = offset + length; offset < end;) {
        const Bytes block(buffer, min<u64>(end - offset, sizeof buffer));
        TRY(fill(offset, block));
        for (usize at = 0; at < block.size(); at += bytes_per_row) {
            TRY(tasks::checkpoint());
            print_row(out, offset + at, block.subspan(at, min(bytes_per_row, block.size() - at)));
        }
        offset += block.size();
    }
    return {};
}

// Medium is a Disc or a Disk.
template <class Medium>
Result<void> dump_sectors(Context& context, Medium& medium, u32 sectors, u32 size) {
    const u64 first = TRY(context.number(1, 0));
    const u64 count = TRY(context.number(2, 1));
    if (first >= sectors)
        return Error{Errc::invalid_argument, "no such sector: there are {}", sectors};
    return dump(context.out, first * size, min(count, sectors - first) * size,
                [&](u64 offset, Bytes block) { return medium.read(offset, block); });
}

Result<void> dump_drive(Context& context, char letter) {
    const Ref<fs::Drive> drive = TRY(fs::drive(letter));
    if (fs::BlockDrive* block = drive->as_block()) {
        const Ref<fs::Disk> disk = TRY(block->disk());
        return dump_sectors(context, *disk, disk->size() / disk->sector_size(),
                            disk->sector_size());
    }
    const Ref<fs::Disc> disc = TRY(drive->as_cd()->disc());
    return dump_sectors(context, *disc, disc->sector_count(), sector_size);
}

Result<void> dump_file(Context& context, StringView path) {
    const u64 start = TRY(context.number(1, 0));
    const u64 length = TRY(context.number(2, ~u64{0}));
    const Ref<File> file = TRY(fs::open(path, context.directory));
    if (start > file->size())
        return Error{Errc::invalid_argument, "offset is past the end of the file"};
    return dump(context.out, start, min(length, file->size() - start),
                [&](u64 offset, Bytes block) -> Result<void> {
                    if (TRY(file->read_at(offset, block)) < block.size())
                        return file_ends_early;
                    return {};
                });
}

Result<void> hexdump(Context& context) {
    const StringView source = context.arguments[0];
    return context.about(source, is_drive_name(source) ? dump_drive(context, source[0])
                                                       : dump_file(context, source));
}

constexpr Command commands[] = {
    {"hexdump", "FILE|DRIVE [START [COUNT]]", "show bytes or sectors in hexadecimal", hexdump, 1, 3,
     "For a file, START and COUNT are bytes: `hexdump readme.txt 0x100 64`.\n"
     "For a drive they are sectors, one unless told: `hexdump D: 16`.\n"},
};
const Family family{"Read", commands};

} // namespace
} // namespace shell
