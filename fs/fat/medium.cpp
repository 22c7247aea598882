#include "fs/fat/medium.h"

#include "drivers/block/boot_sector.h"

namespace fat {
namespace {

using block::is_power_of_two;

constexpr u32 min_sector_size = 128, max_sector_size = 32 * KiB;
constexpr u32 max_fat32_clusters = 0x0FFFFFF5;
constexpr u16 mirroring_off = 0x80, active_table_mask = 0x0F;

constexpr Error not_fat(const char* cause, u32 detail = 0) {
    return {Errc::unknown_format, cause, detail};
}

Result<void> add_fat32_fields(Geometry& geometry, const Bpb& bpb) {
    if (bpb.version != 0)
        return Error{Errc::unsupported, "FAT32 version {} is unknown", bpb.version};
    if (bpb.root_entries != 0 || !geometry.has_cluster(bpb.root_cluster))
        return not_fat("not a FAT volume: the BPB gives no valid root directory");
    geometry.root_cluster = bpb.root_cluster;
    if ((bpb.fat_flags & mirroring_off) != 0) {
        const u32 active = bpb.fat_flags & active_table_mask;
        if (active >= bpb.fat_count)
            return not_fat("not a FAT volume: its active FAT, number {}, does not exist", active);
        geometry.table_start += active * geometry.table_size;
        geometry.table_copies = 1;
    }
    if (bpb.info_sector < bpb.reserved_sectors && bpb.sector_size >= sizeof(InfoSector))
        geometry.info_start = u64{bpb.info_sector} * bpb.sector_size;
    return {};
}

} // namespace

Result<Geometry> Geometry::of(const Bpb& bpb, const fs::Disk& disk) {
    const u32 sector = bpb.sector_size;
    if (!is_power_of_two(sector) || sector < min_sector_size || sector > max_sector_size)
        return not_fat("not a FAT volume: the BPB gives sectors of {} bytes", sector);
    if (!is_power_of_two(bpb.sectors_per_cluster))
        return not_fat("not a FAT volume: the BPB gives clusters of {} sectors",
                       bpb.sectors_per_cluster);
    if (bpb.fat_count == 0 || bpb.reserved_sectors == 0)
        return not_fat("not a FAT volume: the BPB gives no FAT or no boot sector");

    // The count of clusters decides the type, but mkfs.fat also makes FAT32 with too few of them.
    const bool fat32 = block::is_fat32(bpb);
    Geometry geometry;
    geometry.block_size = disk.sector_size() < max_block_size ? min_sector_size : max_block_size;
    geometry.block_size = min(geometry.block_size, sector);
    geometry.sector_size = sector;
    geometry.cluster_size = bpb.sectors_per_cluster * sector;
    geometry.size = u64{bpb.sector_count()} * sector;
    geometry.table_start = u64{bpb.reserved_sectors} * sector;
    geometry.table_size =
        (fat32 ? u64{bpb.large_fat_sectors} : u64{bpb.small_fat_sectors}) * sector;
    geometry.table_copies = bpb.fat_count;
    geometry.root_start = geometry.table_start + bpb.fat_count * geometry.table_size;
    geometry.root_slots = bpb.root_entries;
    geometry.data_start =
        geometry.root_start + divide_up<u32>(bpb.root_entries * sizeof(Slot), sector) * sector;
    if (geometry.size > disk.size())
        return Error{Errc::damaged, "the FAT volume claims {} sectors, more than the disk has",
                     bpb.sector_count()};
    if (geometry.data_start + geometry.cluster_size > geometry.size)
        return not_fat("not a FAT volume: the BPB leaves no room for data");

    const auto count =
        static_cast<u32>((geometry.size - geometry.data_start) / geometry.cluster_size);
    geometry.cluster_count = count;
    geometry.bits = fat32 ? 32 : count > max_fat12_clusters ? 16 : 12;
    if (count > (fat32 ? max_fat32_clusters : max_fat16_clusters) ||
        u64{geometry.end_cluster()} * geometry.bits > geometry.table_size * 8)
        return not_fat("not a FAT volume: its FAT cannot hold {} clusters", count);
    if (fat32)
        TRY(add_fat32_fields(geometry, bpb));
    else if (bpb.root_entries == 0)
        return not_fat("not a FAT volume: the BPB gives no root directory");
    return geometry;
}

Result<void> Medium::write(u64 offset, ConstBytes bytes) {
    TRY(health_);
    CHECK(offset + bytes.size() <= size);
    unflushed_ = {min(unflushed_.start, offset), max(unflushed_.end, offset + bytes.size())};
    return health_ = disk_->write(offset, bytes);
}

Result<void> Medium::write_zeros(u64 offset, usize count) {
    static u8 zeros[32 * KiB]; // not const, which would put them in the kernel's file
    for (usize done = 0; done < count; done += sizeof zeros)
        TRY(write(offset + done, {zeros, min(count - done, sizeof zeros)}));
    return {};
}

Result<void> Medium::flush() {
    if (health_ && replace(unflushed_, Range{}).end != 0)
        health_ = disk_->flush();
    return health_;
}

} // namespace fat
