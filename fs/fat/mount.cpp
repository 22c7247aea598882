#include "fs/fat/mount.h"

#include "drivers/block/boot_sector.h"
#include "fs/fat/volume.h"

namespace fat {

Result<Ref<fs::Volume>> mount(Ref<fs::Disk> disk, const Bpb& bpb) {
    u8 start[block::bpb_offset];
    TRY(disk->read(0, start));
    if (const char* other = block::other_format(start)) // an installed driver may not have looked
        return Error{Errc::unknown_format, other};

    const Geometry geometry = TRY(Geometry::of(bpb, *disk));
    const Ref<Volume> volume = TRY(make_ref<Volume>(moved(disk), geometry));
    TRY(volume->start());
    return Ref<fs::Volume>(volume);
}

} // namespace fat
