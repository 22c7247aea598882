// The requests that the MS-DOS CD-ROM Extensions add to the DOS driver model.
#pragma once

#include "drivers/cdrom/msf.h"
#include "drivers/request.h"

namespace cdrom {

inline constexpr u32 cooked_sector_size = 2048;
inline constexpr u32 raw_sector_size = 2352;
inline constexpr u32 mode_2_sector_size = 2336;
inline constexpr u32 sub_channel_size = 96;

enum class Addressing : u8 { hsg, red_book };
enum class ReadMode : u8 { cooked, raw };

enum class WriteMode : u8 { zeros, mode_1, mode_2_form_1, mode_2_form_2 };

// READ LONG and READ LONG PREFETCH, and with a WriteMode both kinds of WRITE LONG.
template <class Mode, RequestCode code>
struct LongTransfer {
    RequestHeader header{sizeof(LongTransfer), 0, code};
    Addressing addressing = Addressing::hsg;
    Pointer32<u8> buffer{};
    Le16 count{0}; // sectors; the driver sets it to the number moved
    Le32 start{0};
    Mode mode{};
    u8 interleave_size = 0; // this many sectors are taken,
    u8 interleave_skip = 0; // then this many left out
};
using ReadLong = LongTransfer<ReadMode, RequestCode::read_long>;
using WriteLong = LongTransfer<WriteMode, RequestCode::write_long>;
static_assert(sizeof(ReadLong) == 27 && offsetof(ReadLong, addressing) == 0x0D);
static_assert(offsetof(ReadLong, buffer) == 0x0E && offsetof(ReadLong, count) == 0x12);
static_assert(offsetof(ReadLong, start) == 0x14 && offsetof(ReadLong, mode) == 0x18);

struct Seek {
    RequestHeader header{sizeof(Seek), 0, RequestCode::seek};
    Addressing addressing = Addressing::hsg;
    u8 unused[6]{};
    Le32 start{0};
};
static_assert(sizeof(Seek) == 24 && offsetof(Seek, start) == 0x14);

struct PlayAudio {
    RequestHeader header{sizeof(PlayAudio), 0, RequestCode::play_audio};
    Addressing addressing = Addressing::hsg;
    Le32 start{0};
    Le32 count{0};
};
static_assert(sizeof(PlayAudio) == 22 && offsetof(PlayAudio, count) == 0x12);

// What one sector takes in the caller's buffer.
constexpr u32 sector_size(ReadMode mode) {
    return mode == ReadMode::raw ? raw_sector_size : cooked_sector_size;
}
constexpr u32 sector_size(WriteMode mode) {
    if (mode == WriteMode::zeros)
        return 0;
    return mode == WriteMode::mode_2_form_2 ? mode_2_sector_size : cooked_sector_size;
}

// A Red Book address that names no sector gives one that is on no disc.
constexpr u32 to_sector(Addressing addressing, u32 address) {
    if (addressing == Addressing::hsg)
        return address;
    return Msf::unpack(address).is_sector() ? Msf::unpack(address).sector() : ~0U;
}

// Whoever passes on a request from outside the kernel must supply a buffer this large.
constexpr bool has_transfer_address(RequestCode command) {
    using enum RequestCode;
    return command == ioctl_input || command == ioctl_output || command == read_long ||
           command == write_long || command == write_long_verify;
}
inline constexpr usize max_control_block_size = 130;
usize transfer_size(RequestHeader& request);

} // namespace cdrom
