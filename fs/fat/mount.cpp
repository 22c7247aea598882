#include "fs/fat/mount.h"

#include "fs/fat/volume.h"

namespace fat {

Result<Ref<fs::Volume>> mount(Ref<fs::Disk> disk, const Bpb& bpb) {
    constexpr u32 maker_offset = 3;
    u8 maker[8];
    TRY(disk->read(maker_offset, maker));
    if (StringView(maker) == "EXFAT   ")
        return Error{Errc::unknown_format, "the volume is exFAT, not FAT12, FAT16 or FAT32"};
    if (StringView(maker) == "NTFS    ")
        return Error{Errc::unknown_format, "the volume is NTFS, not FAT12, FAT16 or FAT32"};

    const Geometry geometry = TRY(Geometry::of(bpb, *disk));
    const Ref<Volume> volume = TRY(make_ref<Volume>(moved(disk), geometry));
    TRY(volume->start());
    return Ref<fs::Volume>(volume);
}

} // namespace fat
