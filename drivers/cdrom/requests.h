// The requests that the MS-DOS CD-ROM Extensions add to the DOS driver model.
#pragma once

#include "drivers/request.h"

namespace cdrom {

inline constexpr u32 cooked_sector_size = 2048;
inline constexpr u32 raw_sector_size = 2352;

enum class Addressing : u8 { hsg, red_book };
enum class ReadMode : u8 { cooked, raw };

struct ReadLong {
    RequestHeader header{sizeof(ReadLong), 0, RequestCode::read_long};
    Addressing addressing = Addressing::hsg;
    Pointer32<u8> buffer{};
    Le16 count{0}; // sectors; the driver sets it to the number that are in the buffer
    Le32 start{0};
    ReadMode mode = ReadMode::cooked;
    u8 interleave_size = 0;
    u8 interleave_skip = 0;
};
static_assert(sizeof(ReadLong) == 27 && offsetof(ReadLong, addressing) == 0x0D);
static_assert(offsetof(ReadLong, buffer) == 0x0E && offsetof(ReadLong, count) == 0x12);
static_assert(offsetof(ReadLong, start) == 0x14 && offsetof(ReadLong, mode) == 0x18);

} // namespace cdrom
