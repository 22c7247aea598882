// The way in to FAT12, FAT16 and FAT32.
#pragma once

#include "drivers/bpb.h"
#include "fs/disk.h"
#include "fs/volume.h"

namespace fat {

// `bpb` is the driver's answer to BUILD BPB; a DOS 2.0 disk need not have one in its boot sector.
// Nothing is written to a volume that fails here.
Result<Ref<fs::Volume>> mount(Ref<fs::Disk> disk, const Bpb& bpb);

} // namespace fat
