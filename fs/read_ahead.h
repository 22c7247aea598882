// Policy: guesses which sectors will be wanted next. It sees only sector numbers, so files that lie
// one after another on the disc look like one long read, and a jump starts from nothing again.
#pragma once

#include "kernel/lib/types.h"

namespace fs {

class ReadAhead {
public:
    // A reader that keeps moving forward.
    struct Stream {
        u32 next = 0;      // the sector after the last that it read
        u32 window = 0;    // how far beyond that is worth fetching
        u32 requested = 0; // how far has been; the caller moves this on
        u32 last_used = 0;

        u32 goal() const { return next + min(window, ~next); }
    };

    // Notes a read. Null unless it is time to fetch more for the stream that it belongs to.
    Stream* note(u32 sector, u32 count);

private:
    // A walk reads a directory and its files by turns, and there may be other jobs.
    Stream streams_[4];
    u32 clock_ = 0;
};

} // namespace fs
