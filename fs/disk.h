// One unit of a block device as a file system sees it: its sectors, end to end, behind buffers.
#pragma once

#include "kernel/lib/owned.h"
#include "kernel/lib/span.h"

namespace fs {

// Any offset and length will do. Every call may sleep, but none fails for Ctrl-C, so that a file
// system can finish or undo what it began. Once the medium has changed, all fail for good with
// Errc::disc_changed.
class Disk : public Shared {
public:
    virtual u32 sector_size() const = 0;
    virtual u64 size() const = 0; // in bytes

    virtual Result<void> read(u64 offset, Bytes out) = 0;
    // The sectors may reach the medium in any order, at any time up to the next flush().
    virtual Result<void> write(u64 offset, ConstBytes bytes) = 0;
    virtual Result<void> flush() = 0;
};

} // namespace fs
