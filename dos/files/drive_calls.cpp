// INT 21h: the current drive, and the size and layout of what is in a drive.
#include "dos/service.h"
#include "fs/block_drive.h"
#include "fs/disc.h"
#include "fs/fat/volume.h"

namespace dos {
namespace {

constexpr u8 failed = 0xFF;
constexpr u32 max_word = 0xFFFF;

// The drive parameter block of DOS 4 and later.
struct Dpb {
    u8 drive = 0;
    u8 unit = 0;
    Le16 sector_size{0};
    u8 last_sector_in_cluster = 0;
    u8 cluster_shift = 0;
    Le16 reserved_sectors{0};
    u8 fat_count = 0;
    Le16 root_entries{0};
    Le16 first_data_sector{0};
    Le16 last_cluster{0};
    Le16 fat_sectors{0};
    Le16 first_root_sector{0};
    FarPointer driver;
    u8 media = 0;
    u8 never_accessed = 0;
    FarPointer next = far(max_word, max_word);
    Le16 next_free_cluster{0};
    Le16 free_clusters{0};
};
static_assert(sizeof(Dpb) == 33 && offsetof(Dpb, media) == 0x17);

static_assert(drive_parameter_blocks.linear() + NameSpace::drive_count * sizeof(Dpb) <=
              root_environment * paragraph_size);

// Each drive's is written here when it is asked for.
FarPointer dpb_address(u8 drive) {
    return drive_parameter_blocks + drive * sizeof(Dpb);
}

struct Space {
    u8 drive = 0;
    u32 sector_size = fs::Disc::sector_size;
    u32 sectors_per_cluster = 1;
    u32 clusters = 0;
    u32 free_clusters = 0;
    u8 media = 0;
    Ref<fs::BlockDrive> disk; // null for a CD
    fat::Geometry geometry;
};

// Counts are words, so a large volume is told in larger clusters, and at most 2 GiB of it.
Result<void> measure(Computer& pc, u8 number, Space& space) {
    constexpr u32 max_cluster_size = 32 * KiB;
    space.drive = pc.files.names.drive_at_work = TRY(pc.files.names.drive_numbered(number));
    const Ref<fs::Drive> drive = TRY(fs::drive(letter_of(space.drive)));
    const Ref<fs::Volume> volume = TRY(drive->volume());
    space.disk = Ref<fs::BlockDrive>(drive->as_block());
    if (!space.disk) {
        space.clusters = min<u64>(volume->size() / space.sector_size, max_word);
        return {};
    }
    // NOLINTNEXTLINE(*-static-cast-downcast): a block drive mounts nothing else
    auto& fat_volume = static_cast<fat::Volume&>(*volume);
    const fat::Geometry& geometry = space.geometry = fat_volume.geometry();
    const Ref<fs::Disk> sectors = TRY(space.disk->disk());
    TRY(sectors->read(geometry.table_start, bytes_of(space.media)));
    const u64 total = u64{geometry.cluster_count} * geometry.cluster_size;
    u32 cluster_size = min(geometry.cluster_size, max_cluster_size);
    while (total / cluster_size > max_word && cluster_size < max_cluster_size)
        cluster_size *= 2;
    space.sector_size = sectors->sector_size();
    space.sectors_per_cluster = cluster_size / space.sector_size;
    space.clusters = min<u64>(total / cluster_size, max_word);
    space.free_clusters = min<u64>(TRY(fat_volume.free_bytes()) / cluster_size, max_word);
    return {};
}

Result<void> select_drive(Computer& pc) {
    if (pc.cpu.dl < NameSpace::drive_count && pc.files.names.drive_numbered(pc.cpu.dl + 1))
        pc.files.names.current_drive = pc.cpu.dl;
    pc.cpu.al = NameSpace::drive_count;
    return {};
}

Result<void> get_drive(Computer& pc) {
    pc.cpu.al = pc.files.names.current_drive;
    return {};
}

Result<void> free_space(Computer& pc) {
    Space space;
    pc.cpu.ax = max_word;
    if (!TRY(went_well(pc, measure(pc, pc.cpu.dl, space))))
        return {};
    pc.cpu.ax = space.sectors_per_cluster;
    pc.cpu.bx = space.free_clusters;
    pc.cpu.cx = space.sector_size;
    pc.cpu.dx = space.clusters;
    return {};
}

void point_ds_bx(Computer& pc, FarPointer address) {
    pc.cpu.ds = address.segment;
    pc.cpu.bx = address.offset;
}

template <bool of_current_drive>
Result<void> allocation_information(Computer& pc) {
    Space space;
    pc.cpu.al = failed;
    if (!TRY(went_well(pc, measure(pc, of_current_drive ? 0 : pc.cpu.dl, space))))
        return {};
    const FarPointer media = dpb_address(space.drive) + offsetof(Dpb, media);
    pc.memory.put(media, space.media);
    point_ds_bx(pc, media);
    pc.cpu.al = space.sectors_per_cluster;
    pc.cpu.cx = space.sector_size;
    pc.cpu.dx = space.clusters;
    return {};
}

// Like a network drive, a CD has none, and neither has FAT32.
template <bool of_current_drive>
Result<void> parameter_block(Computer& pc) {
    Space space;
    pc.cpu.al = failed;
    if (!TRY(went_well(pc, measure(pc, of_current_drive ? 0 : pc.cpu.dl, space))) || !space.disk ||
        space.geometry.bits == 32)
        return {};
    const fat::Geometry& geometry = space.geometry;
    const auto sectors = [&](u64 bytes) { return static_cast<u16>(bytes / space.sector_size); };
    Dpb dpb;
    dpb.drive = space.drive;
    dpb.unit = space.disk->unit().number();
    dpb.sector_size = space.sector_size;
    dpb.last_sector_in_cluster = sectors(geometry.cluster_size) - 1;
    dpb.cluster_shift = __builtin_ctz(sectors(geometry.cluster_size));
    dpb.reserved_sectors = sectors(geometry.table_start);
    dpb.fat_count = geometry.table_copies;
    dpb.root_entries = geometry.root_slots;
    dpb.first_data_sector = sectors(geometry.data_start);
    dpb.last_cluster = geometry.end_cluster() - 1;
    dpb.fat_sectors = sectors(geometry.table_size);
    dpb.first_root_sector = sectors(geometry.root_start);
    dpb.driver = TRY(pc.devices.header_of(space.disk->device()));
    dpb.media = space.media;
    dpb.free_clusters = space.free_clusters;
    pc.memory.put(dpb_address(space.drive), dpb);
    point_ds_bx(pc, dpb_address(space.drive));
    pc.cpu.al = 0;
    return {};
}

// The answer is the end of the boot sector's extended BPB, after a word of 0.
Result<void> serial_number(Computer& pc) {
    constexpr u32 short_fat_offset = 0x26, fat32_offset = 0x42;
    constexpr u8 is_extended = 0x29;
    struct {
        u8 signature;
        u8 serial_label_and_format[4 + 11 + 8];
    } bpb_end{};
    if (pc.cpu.al != 0)
        return pc.unsupported(dos_vector);
    Space space;
    TRY(measure(pc, pc.cpu.bl, space));
    if (!space.disk)
        return refusal(DosError::invalid_function);
    const u32 offset = space.geometry.bits == 32 ? fat32_offset : short_fat_offset;
    TRY(TRY(space.disk->disk())->read(offset, bytes_of(bpb_end)));
    if (bpb_end.signature != is_extended)
        return refusal(DosError::access_denied);
    const FarPointer buffer = pc.cpu.ds_dx();
    pc.memory.put<Le16>(buffer, 0);
    pc.memory.write(buffer + sizeof(Le16), bpb_end.serial_label_and_format);
    return {};
}

constexpr Service services[] = {
    {0x21, 0x0E, select_drive},
    {0x21, 0x19, get_drive},
    {0x21, 0x1B, allocation_information<true>},
    {0x21, 0x1C, allocation_information<false>},
    {0x21, 0x1F, parameter_block<true>},
    {0x21, 0x32, parameter_block<false>},
    {0x21, 0x36, free_space},
    {0x21, 0x69, with_carry<serial_number>},
};
const ServiceTable table{services};

} // namespace
} // namespace dos
