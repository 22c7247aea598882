#include "drivers/block/boot_sector.h"

#include "drivers/block/store.h"

namespace block {

namespace {

constexpr u8 removable_media_byte = 0xF0;
constexpr u8 lowest_other_media_byte = 0xF8;
constexpr usize maker_offset = 3, maker_size = 8;

} // namespace

bool has_fat_bpb(ConstBytes boot_sector) {
    const Bpb& bpb = bpb_in(boot_sector);
    return is_power_of_two(bpb.sector_size) && is_power_of_two(bpb.sectors_per_cluster) &&
           bpb.reserved_sectors != 0 && bpb.fat_count != 0 && bpb.sector_count() != 0 &&
           (bpb.media == removable_media_byte || bpb.media >= lowest_other_media_byte);
}

const char* other_format(ConstBytes boot_sector) {
    const StringView maker = StringView(boot_sector.subspan(maker_offset, maker_size)).trimmed();
    if (maker == "NTFS")
        return "the volume is NTFS, not FAT";
    return maker == "EXFAT" ? "the volume is exFAT, not FAT12, FAT16 or FAT32" : nullptr;
}

Result<void> recognise_volume(ConstBytes boot_sector) {
    if (has_fat_bpb(boot_sector)) {
        const u32 size = bpb_in(boot_sector).sector_size;
        if (size < Store::sector_size || size > max_sector_size)
            return Error{Errc::unknown_format, "the volume's sectors of {} bytes are not supported",
                         size};
        return {};
    }
    if (const char* other = other_format(boot_sector))
        return Error{Errc::unknown_format, other};
    for (const u8 byte : boot_sector)
        if (byte != 0)
            return Error{Errc::unknown_format, "the format is not recognised: no FAT volume"};
    // Not "unformatted": ext4 and ISO 9660 start like this too.
    return Error{Errc::unknown_format, "no FAT volume: the first sector is blank"};
}

} // namespace block
