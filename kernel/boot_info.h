// What the boot loader told us, copied out of its memory.
#pragma once

#include "kernel/lib/text.h"

struct BootInfo {
    struct Region {
        u64 start;
        u64 length;
        bool usable;
    };
    static constexpr usize max_regions = 64;

    Span<const Region> memory_map() const { return {regions, region_count}; }

    Region regions[max_regions];
    usize region_count = 0;
    Text<48> loader_name;
};

// Filled in by boot/ before anything else runs.
inline BootInfo boot_info;
