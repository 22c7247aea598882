// A writable disc in memory. It has one data track, and keeps only the sectors that hold something.
#pragma once

#include "drivers/virtual_cd/disc.h"

namespace virtual_cd {

inline constexpr u32 default_blank_sectors = 333'000; // 74 minutes

Result<Ref<Disc>> make_blank_disc(u64 sectors);

} // namespace virtual_cd
