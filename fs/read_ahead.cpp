#include "fs/read_ahead.h"

#include "kernel/lib/policy.h"

namespace fs {

namespace {

Policy reading_ahead("read-ahead", "fetch what a sequential reader will want next");

constexpr u32 max_window = 256; // four cache lines: enough to keep the drive busy
constexpr u32 growth = 4;       // sectors of window for each sector read in order
constexpr u32 max_gap = 8;      // a few skipped sectors are still "in order"

} // namespace

ReadAhead::Stream* ReadAhead::note(u32 sector, u32 count) {
    if (!reading_ahead)
        return nullptr;
    const u32 end = sector + count;
    Stream* oldest = streams_;
    for (Stream& stream : streams_) {
        // Small reads start in the sector where the last one ended.
        if (sector + 1 - stream.next <= 1 + max_gap) {
            stream.window = min(stream.window + growth * (end - stream.next), max_window);
            stream.next = end;
            stream.requested = max(stream.requested, end);
            stream.last_used = ++clock_;
            // Topping up only when half is gone makes for few, large requests.
            return stream.requested - end <= stream.window / 2 ? &stream : nullptr;
        }
        if (stream.last_used < oldest->last_used)
            oldest = &stream;
    }
    *oldest = {end, 0, end, ++clock_};
    return nullptr;
}

} // namespace fs
