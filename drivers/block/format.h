// Lays an empty FAT12 or FAT16 volume out in memory.
#pragma once

#include "kernel/lib/string_view.h"

namespace block {

inline constexpr u32 min_volume_size = 16 * KiB;
inline constexpr u32 max_volume_size = 2047 * MiB;

// `volume` is a whole number of sectors, all zero.
void format(Bytes volume, StringView label, u32 serial);

} // namespace block
