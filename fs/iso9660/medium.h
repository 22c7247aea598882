// A disc, with the few facts from its descriptor that every address and record depends on.
#pragma once

#include "fs/iso9660/layout.h"

namespace iso9660 {

struct Medium {
    Ref<fs::Disc> disc;
    u32 block_size = sector_size; // 512, 1024 or 2048
    u64 declared_end = 0;         // where the descriptor says the volume ends
    bool high_sierra = false;

    // "Offsets" are always in bytes from the start of the disc.
    u64 offset_of(u64 block) const { return block * block_size; }
    u64 end() const { return u64{disc->sector_count()} * sector_size; }

    // Only the medium's own end counts: real discs keep files past the declared one.
    Result<void> check_extent(u64 offset, u64 length) const {
        if (offset + length <= end())
            return {};
        if (offset + length <= declared_end)
            return Error{Errc::damaged, "image is truncated: extent runs past its {} sectors",
                         disc->sector_count()};
        return Error{Errc::damaged, "extent lies outside the medium, which has {} sectors",
                     disc->sector_count()};
    }

    Result<void> read(u64 offset, Bytes out) const {
        TRY(check_extent(offset, out.size()));
        return disc->read(offset, out);
    }
};

} // namespace iso9660
