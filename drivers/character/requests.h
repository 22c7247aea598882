// What character devices are asked, and how to ask it.
#pragma once

#include "drivers/device.h"

namespace character {

// INPUT, the three kinds of OUTPUT and the two IOCTLs share one layout.
using Transfer = IoctlRequest;
inline constexpr usize max_transfer = 0xFFFF;

struct Peek {
    RequestHeader header{sizeof(Peek), 0, RequestCode::peek_input};
    u8 byte = 0; // valid if the reply is not busy
};
static_assert(sizeof(Peek) == 14);

// What the clock device reads and writes.
struct ClockRecord {
    Le16 days{0}; // since 1 January 1980
    u8 minute = 0;
    u8 hour = 0;
    u8 hundredths = 0;
    u8 second = 0;

    bool is_valid() const { return hour < 24 && minute < 60 && second < 60 && hundredths < 100; }
};
static_assert(sizeof(ClockRecord) == 6);

inline constexpr RequestStatus busy = success.with(RequestStatus::busy_bit);

// Sends one Transfer, of at most max_transfer bytes, and returns how many were moved.
Result<usize> transfer(Device& device, RequestCode command, Bytes bytes);
// Sends as many OUTPUTs as it takes.
Result<void> write_all(Device& device, ConstBytes bytes);
// Sends a request that is only a header, such as a flush. True if the reply is busy.
Result<bool> ask(Device& device, RequestCode command);

// Through whichever device is the clock at present.
Result<ClockRecord> read_clock();
Result<void> set_clock(ClockRecord record);

} // namespace character
