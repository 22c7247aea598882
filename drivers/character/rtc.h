// The MC146818 real-time clock. Times are seconds since the start of 1980.
#pragma once

#include "kernel/lib/result.h"
#include "kernel/ports.h"

namespace character::rtc {

inline constexpr u32 seconds_in_minute = 60;
inline constexpr u32 seconds_in_hour = 60 * seconds_in_minute;
inline constexpr u32 seconds_in_day = 24 * seconds_in_hour;

// Call these with interrupts off.
Result<u32> read(Ports& ports);
void write(Ports& ports, u32 time);

} // namespace character::rtc
