// The one open-file interface. It stands this low so that a driver can be handed a file without
// knowing any file system.
#pragma once

#include "kernel/lib/owned.h"
#include "kernel/lib/span.h"

class Device;

inline constexpr Error read_only{Errc::write_protected, "the drive is read-only"};

class File : public Shared {
public:
    virtual u64 size() const = 0;
    // Fills `out` from `offset` on and returns the count, which is short only at the end of the
    // file. May sleep. After an Error, `out` holds nothing of use.
    virtual Result<usize> read_at(u64 offset, Bytes out) = 0;

    // Writes all of `bytes`, growing the file if need be; a gap reads as zeros.
    virtual Result<void> write_at(u64 /*offset*/, ConstBytes /*bytes*/) { return read_only; }
    virtual Result<void> resize(u64 /*size*/) { return read_only; }
    // When this has returned, all that was written is on the medium.
    virtual Result<void> commit() { return {}; }
    // A character device has no size and no offsets. A read gives what has come, and 0 at its end.
    virtual bool is_stream() const { return false; }
    virtual Device* device() const { return nullptr; } // a stream's, for IOCTL
};
