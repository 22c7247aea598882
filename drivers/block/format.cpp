#include "drivers/block/format.h"

#include "drivers/block/boot_sector.h"
#include "drivers/block/store.h"

namespace block {

namespace {

constexpr u32 sector_size = Store::sector_size;
constexpr u32 reserved_clusters = 2;
constexpr u32 entry_size = 32;
constexpr u8 label_attribute = 0x08;
constexpr u8 fixed_media = 0xF8;
constexpr u8 first_hard_disk = 0x80;
constexpr u8 jump_over_bpb[] = {0xEB, 0x3C, 0x90};
constexpr u8 boot_from_next_disk[] = {0xCD, 0x18}; // INT 18h

struct Layout {
    Bpb bpb{};
    bool fat12 = false;
};

Layout lay_out(u32 sectors) {
    constexpr u32 entries_per_sector = sector_size / entry_size;
    constexpr u32 max_root_sectors = 32, volume_sectors_per_root_sector = 32;
    const u32 root_sectors =
        min(divide_up(sectors, volume_sectors_per_root_sector), max_root_sectors);
    Layout layout{{.sector_size = sector_size,
                   .sectors_per_cluster = 1,
                   .reserved_sectors = 1,
                   .fat_count = 2,
                   .root_entries = root_sectors * entries_per_sector,
                   .media = fixed_media,
                   .sectors_per_track = 32,
                   .heads = 2}};
    Bpb& bpb = layout.bpb;
    const u32 room = sectors - bpb.reserved_sectors - root_sectors;
    while (room / bpb.sectors_per_cluster > max_fat16_clusters)
        bpb.sectors_per_cluster *= 2;

    // The number of clusters alone decides the kind of FAT, and the FAT's size changes that number.
    const u32 entries = room / bpb.sectors_per_cluster + reserved_clusters;
    bpb.small_fat_sectors = divide_up(entries * 2, sector_size);
    const u32 clusters = (room - bpb.fat_count * bpb.small_fat_sectors) / bpb.sectors_per_cluster;
    layout.fat12 = clusters <= max_fat12_clusters;
    if (const u32 fat12_sectors = divide_up(divide_up(entries * 3, 2U), sector_size);
        room - bpb.fat_count * fat12_sectors <= max_fat12_clusters)
        bpb.small_fat_sectors = fat12_sectors;

    if (sectors <= 0xFFFF)
        bpb.small_sector_count = sectors;
    else
        bpb.large_sector_count = sectors;
    return layout;
}

void put_padded(Bytes field, StringView text) {
    fill_bytes(field, ' ');
    copy_bytes(field, text.bytes());
}

} // namespace

void format(Bytes volume, StringView label, u32 serial) {
    Layout layout = lay_out(volume.size() / sector_size);
    const Bpb& bpb = layout.bpb;
    copy_bytes(volume, jump_over_bpb);
    put_padded(volume.first(bpb_offset).subspan(sizeof jump_over_bpb), "PITLAND");
    copy_bytes(volume.subspan(bpb_offset), bytes_of(layout.bpb).first(size_in_use(bpb)));
    BootExtension& extension = extension_in(volume);
    extension = {first_hard_disk, 0, BootExtension::has_id, {serial}};
    put_padded(bytes_of(extension.id.label), label);
    put_padded(bytes_of(extension.id.file_system), layout.fat12 ? "FAT12" : "FAT16");
    copy_bytes(volume.subspan(bpb_offset + size_in_use(bpb) + sizeof extension),
               boot_from_next_disk);
    copy_bytes(volume.subspan(boot_signature_offset), Le16{boot_signature}.bytes);

    Bytes rest = volume.subspan(usize{bpb.reserved_sectors} * sector_size);
    for (u32 i = 0; i < bpb.fat_count; i++) {
        const u8 reserved_entries[] = {bpb.media, 0xFF, 0xFF, layout.fat12 ? u8{0} : u8{0xFF}};
        copy_bytes(rest, reserved_entries);
        rest = rest.subspan(usize{bpb.small_fat_sectors} * sector_size);
    }
    copy_bytes(rest, bytes_of(extension.id.label));
    rest[sizeof extension.id.label] = label_attribute;
}

} // namespace block
