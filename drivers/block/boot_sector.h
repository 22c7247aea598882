// The first sector of a FAT volume.
#pragma once

#include "drivers/block/requests.h"
#include "kernel/lib/span.h"

namespace block {

inline constexpr usize bpb_offset = 11;
inline constexpr usize boot_signature_offset = 510;
inline constexpr u16 boot_signature = 0xAA55;

// DOS 4 put this behind the BPB.
struct BootExtension {
    static constexpr u8 has_id = 0x29;

    u8 drive_number;
    u8 flags;
    u8 signature;
    VolumeId id;
};

inline const Bpb& bpb_in(ConstBytes boot_sector) {
    return view_as<Bpb>(boot_sector.subspan(bpb_offset));
}

inline bool is_fat32(const Bpb& bpb) {
    return bpb.small_fat_sectors == 0;
}

inline usize size_in_use(const Bpb& bpb) {
    return is_fat32(bpb) ? sizeof bpb : offsetof(Bpb, large_fat_sectors);
}

inline BootExtension& extension_in(Bytes boot_sector) {
    const Bytes rest = boot_sector.subspan(bpb_offset + size_in_use(bpb_in(boot_sector)));
    return *reinterpret_cast<BootExtension*>(rest.first(sizeof(BootExtension)).data());
}

constexpr bool is_power_of_two(u32 value) {
    return value != 0 && (value & (value - 1)) == 0;
}

bool has_fat_bpb(ConstBytes boot_sector);
// A sentence that names the file system, if it is a known one other than FAT; or else null.
const char* other_format(ConstBytes boot_sector);
// Whether it starts a FAT volume, and if not, what it does start. The file system checks the rest.
Result<void> recognise_volume(ConstBytes boot_sector);

} // namespace block
