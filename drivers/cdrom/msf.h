// Red Book time: minutes, seconds and frames. One frame is one sector, and sector 0 is 00:02:00.
#pragma once

#include "kernel/lib/text.h"

namespace cdrom {

inline constexpr u32 frames_per_second = 75;
inline constexpr u32 frames_before_sector_0 = 150;

constexpr u8 to_bcd(u8 value) {
    return value / 10 << 4 | value % 10;
}
constexpr u8 from_bcd(u8 value) {
    return (value >> 4) * 10 + (value & 0x0F);
}

struct Msf {
    u8 minute = 0, second = 0, frame = 0;

    static constexpr u32 longest = 256 * 60 * frames_per_second - 1; // in frames

    // A DVD is longer than the fields can say; it gets the longest time there is.
    static constexpr Msf from_frames(u64 frames) {
        const auto count = static_cast<u32>(min<u64>(frames, longest));
        const u32 seconds = count / frames_per_second;
        return {static_cast<u8>(seconds / 60), static_cast<u8>(seconds % 60),
                static_cast<u8>(count % frames_per_second)};
    }
    static constexpr Msf from_sector(u32 sector) {
        return from_frames(u64{sector} + frames_before_sector_0);
    }
    // As MSCDEX packs it: frame, second, minute, and a byte that is not used.
    static constexpr Msf unpack(u32 packed) {
        return {static_cast<u8>(packed >> 16), static_cast<u8>(packed >> 8),
                static_cast<u8>(packed)};
    }

    constexpr u32 packed() const { return minute << 16 | second << 8 | frame; }
    constexpr u32 frames() const { return (minute * 60 + second) * frames_per_second + frame; }
    constexpr bool is_sector() const {
        return second < 60 && frame < frames_per_second && frames() >= frames_before_sector_0;
    }
    constexpr u32 sector() const { return frames() - frames_before_sector_0; }

    Text<12> text() const {
        Text<12> digits;
        print(digits, "{:02}:{:02}:{:02}", minute, second, frame);
        return digits;
    }
};

} // namespace cdrom
