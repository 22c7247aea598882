// Policy: scattered reads that keep coming back to one cache line will probably want the rest of
// it. Fetching it all only after a quarter has been asked for bounds the waste.
#pragma once

#include "fs/sector_cache.h"
#include "kernel/lib/policy.h"

namespace fs {

inline Policy filling_lines("fill-line", "fetch all of a cache line that keeps being missed");

inline bool worth_filling_whole(const CacheLine& line) {
    return filling_lines && !line.has_failed() && line.sectors_present() >= CacheLine::sectors / 4;
}

} // namespace fs
