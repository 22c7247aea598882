// The requests that a block driver serves, as DOS lays them out.
#pragma once

#include "drivers/bpb.h"
#include "drivers/request.h"

namespace block {

// Attribute bits that only a block device has. MS-DOS 2.0 knows only the last.
inline constexpr u16 takes_32_bit_sectors = 1 << 1;
inline constexpr u16 takes_removable_media = 1 << 11; // and OPEN and CLOSE
inline constexpr u16 non_ibm_format = 1 << 13;

inline constexpr u32 min_sector_size = 32;
inline constexpr u32 max_sector_size = 4096;

// INIT's answer points at one of these for each unit: a flat address, where real mode has an
// offset. A BPB may end after 13 bytes, unless a zero in them calls for a later field.
using BpbPointer = Pointer32<const Bpb>;

struct MediaCheck {
    enum class Answer : u8 { not_sure = 0, same = 1, changed = 0xFF };

    RequestHeader header{sizeof(MediaCheck), 0, RequestCode::media_check};
    u8 media = 0;
    Answer answer = Answer::not_sure;
    Pointer32<const char> old_label{};
};
static_assert(sizeof(MediaCheck) == 19 && offsetof(MediaCheck, answer) == 0x0E);

struct BuildBpb {
    RequestHeader header{sizeof(BuildBpb), 0, RequestCode::build_bpb};
    u8 media = 0;
    Pointer32<u8> buffer{}; // the FAT's first sector; with non_ibm_format, a sector of scratch
    BpbPointer bpb{};
};
static_assert(sizeof(BuildBpb) == 22 && offsetof(BuildBpb, bpb) == 0x12);

// INPUT, OUTPUT and OUTPUT WITH VERIFY.
struct Transfer {
    static constexpr u8 short_length = 22; // without takes_32_bit_sectors
    static constexpr u16 see_large_start = 0xFFFF;

    RequestHeader header{sizeof(Transfer), 0, RequestCode::input};
    u8 media = 0;
    Pointer32<u8> buffer{};
    Le16 count{0}; // sectors; the driver sets it to the number moved
    Le16 small_start{0};
    Pointer32<const char> wanted_label{};
    Le32 large_start{0};

    u32 start() const {
        const bool large = small_start == see_large_start && header.length >= sizeof(Transfer);
        return large ? u32{large_start} : u32{small_start};
    }
    void set_start(u32 sector) {
        small_start = min<u32>(sector, see_large_start);
        large_start = sector;
    }
};
static_assert(sizeof(Transfer) == 30 && offsetof(Transfer, small_start) == 0x14);
static_assert(offsetof(Transfer, large_start) == 0x1A);

constexpr bool is_transfer(RequestCode command) {
    return command == RequestCode::input || command == RequestCode::output ||
           command == RequestCode::output_verify;
}

// The category and the function of a generic IOCTL, as CX holds them for INT 21h, AX=440Dh.
enum class Function : u16 {
    write_track = 0x0841,
    set_media_id = 0x0846,
    get_parameters = 0x0860,
    read_track = 0x0861,
    get_media_id = 0x0866,
    get_access = 0x0867,
    // Our own, in a category that DOS leaves to vendors.
    flush_cache = 0xD040,
    get_transfer_limit = 0xD060,
};

// In any category: FAT32 has the same functions under another.
constexpr bool moves_a_track(Function function) {
    const u8 code = static_cast<u8>(function);
    return code == static_cast<u8>(Function::read_track) ||
           code == static_cast<u8>(Function::write_track);
}

// GENERIC IOCTL, and the check for its support.
struct GenericIoctl {
    RequestHeader header{sizeof(GenericIoctl), 0, RequestCode::generic_ioctl};
    Be16 function{0};
    Le32 unused{0};
    Pointer32<u8> parameters{};

    Function wanted() const { return static_cast<Function>(u16{function}); }
};
static_assert(sizeof(GenericIoctl) == 23 && offsetof(GenericIoctl, parameters) == 0x13);

struct DeviceParameters {
    static constexpr u8 fixed_disk = 5;
    static constexpr u16 not_removable = 1;

    u8 special_functions;
    u8 device_type;
    Le16 attributes;
    Le16 cylinders;
    u8 media_type;
    u8 bpb[25];
    u8 reserved[6];
};
static_assert(sizeof(DeviceParameters) == 0x26);

// As a boot sector holds it too.
struct VolumeId {
    Le32 serial;
    char label[11];
    char file_system[8];
};

struct MediaId {
    Le16 level;
    VolumeId id;
};
static_assert(sizeof(MediaId) == 25);

struct Access {
    u8 special_functions;
    u8 allowed;
};

struct TransferLimit {
    Le32 bytes; // in one request; 64 KiB for a driver that does not say
};

} // namespace block
