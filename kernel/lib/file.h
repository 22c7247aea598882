// The one open-file interface. It stands this low so that a driver can be handed a file without
// knowing any file system.
#pragma once

#include "kernel/lib/owned.h"
#include "kernel/lib/span.h"

class File : public Shared {
public:
    virtual u64 size() const = 0;
    // Fills `out` from `offset` on and returns the count, which is short only at the end of the
    // file. May sleep. After an Error, `out` holds nothing of use.
    virtual Result<usize> read_at(u64 offset, Bytes out) = 0;
};
