// The BIOS parameter block: how a block driver describes a FAT volume. A boot sector has it at
// offset 11.
#pragma once

#include "kernel/lib/endian.h"

// The number of clusters decides the kind of FAT.
inline constexpr u32 max_fat12_clusters = 4084, max_fat16_clusters = 65524;

struct Bpb {
    Le16 sector_size;
    u8 sectors_per_cluster;
    Le16 reserved_sectors;
    u8 fat_count;
    Le16 root_entries;
    Le16 small_sector_count;
    u8 media;
    Le16 small_fat_sectors; // MS-DOS 2.0's block ends after this
    Le16 sectors_per_track;
    Le16 heads;
    Le32 hidden_sectors;
    Le32 large_sector_count; // counts only if the small one is 0

    // FAT32's part, which counts only if small_fat_sectors is 0.
    Le32 large_fat_sectors;
    Le16 fat_flags;
    Le16 version;
    Le32 root_cluster;
    Le16 info_sector;
    Le16 backup_boot_sector;
    u8 reserved[12];

    u32 sector_count() const {
        return small_sector_count != 0 ? u32{small_sector_count} : u32{large_sector_count};
    }
};
static_assert(sizeof(Bpb) == 53 && offsetof(Bpb, sectors_per_track) == 13);
static_assert(offsetof(Bpb, large_fat_sectors) == 25);
