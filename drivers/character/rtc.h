// The MC146818 real-time clock. Times are seconds since the start of 1980.
#pragma once

#include "kernel/lib/result.h"
#include "kernel/ports.h"

namespace character::rtc {

inline constexpr u32 seconds_in_minute = 60;
inline constexpr u32 seconds_in_hour = 60 * seconds_in_minute;
inline constexpr u32 seconds_in_day = 24 * seconds_in_hour;

enum Register : u8 {
    second = 0x00,
    minute = 0x02,
    hour = 0x04,
    weekday = 0x06,
    day = 0x07,
    month = 0x08,
    year = 0x09,
    status_a = 0x0A,
    status_b = 0x0B,
    status_d = 0x0D,
    base_memory = 0x15, // these two are only memory, kept up by the BIOS
    century = 0x32,
};

inline constexpr u8 update_in_progress = 0x80; // in A. While it is clear, none begins for 244 µs
inline constexpr u8 hold_updates = 0x80;       // in B, like the next two
inline constexpr u8 binary_mode = 0x04;
inline constexpr u8 all_24_hours = 0x02;
inline constexpr u8 battery_good = 0x80; // in D
inline constexpr u8 after_noon = 0x80;   // in the hour

// Call these with interrupts off.
Result<u32> read(Ports& ports);
void write(Ports& ports, u32 time);

} // namespace character::rtc
