// One disc as a file system sees it: the 2048 data bytes of every sector, end to end.
#pragma once

#include "kernel/lib/owned.h"
#include "kernel/lib/span.h"

namespace fs {

class Disc : public Shared {
public:
    static constexpr u32 sector_size = 2048;

    virtual u32 sector_count() const = 0;
    // Fills all of `out`, or fails. Any offset and length will do, and small reads are cached.
    // It is a task checkpoint, so it also fails after Ctrl-C. Once the disc has left the drive,
    // it fails for good with Errc::disc_changed.
    virtual Result<void> read(u64 offset, Bytes out) = 0;
};

} // namespace fs
