// The control blocks of the CD-ROM IOCTL requests. Each starts with the code that names it.
#pragma once

#include "drivers/cdrom/requests.h"

namespace cdrom {

template <u8 number, RequestCode way>
struct ControlBlock {
    static constexpr RequestCode direction = way;
    static constexpr u8 id = number;
    u8 code = number;
};
template <u8 number>
using Input = ControlBlock<number, RequestCode::ioctl_input>;
template <u8 number>
using Output = ControlBlock<number, RequestCode::ioctl_output>;

struct HeaderAddress : Input<0x00> {
    Le32 address{0};
};

struct HeadLocation : Input<0x01> {
    Addressing addressing = Addressing::hsg;
    Le32 location{0};
};

// Microsoft left the format open. These count packets.
struct ErrorStatistics : Input<0x03> {
    Le32 sent{0}, refused{0}, garbled{0}, timed_out{0};
};

// For each of the four outputs: which channel of the disc it gets, and how loud.
struct ChannelMap {
    struct {
        u8 input, volume;
    } outputs[4] = {{0, 0xFF}, {1, 0xFF}, {2, 0xFF}, {3, 0xFF}};
};
struct AudioChannels : Input<0x04>, ChannelMap {};

// The next part of the reply to a ControlString.
struct DriveBytes : Input<0x05> {
    u8 count = 0;
    u8 bytes[128]{};
};

struct DeviceStatus : Input<0x06> {
    enum Bit : u32 {
        door_open = 1 << 0,
        door_unlocked = 1 << 1,
        reads_raw = 1 << 2,
        writes = 1 << 3,
        plays_audio = 1 << 4,
        interleaves = 1 << 5,
        prefetches = 1 << 7,
        controls_channels = 1 << 8,
        takes_red_book = 1 << 9,
        no_disc = 1 << 11,
        reads_sub_channels = 1 << 12,
    };
    Le32 bits{0};
};

struct SectorSize : Input<0x07> {
    ReadMode mode = ReadMode::cooked;
    Le16 size{0};
};

struct VolumeSize : Input<0x08> {
    Le32 frames{0}; // the time of the lead-out, so 150 more than the number of sectors
};

struct MediaChanged : Input<0x09> {
    enum class Answer : u8 { unknown = 0x00, same = 0x01, changed = 0xFF };
    Answer answer = Answer::unknown;
};

struct DiscInfo : Input<0x0A> {
    u8 first_track = 0;
    u8 last_track = 0;
    Le32 lead_out{0}; // Red Book
};

struct TrackInfo : Input<0x0B> {
    static constexpr u8 data_bit = 0x40;
    u8 track = 0;
    Le32 start{0};  // Red Book
    u8 control = 0; // with ADR in the low nibble
};

struct QChannel : Input<0x0C> {
    u8 control = 0;
    u8 track = 0; // BCD, as on the disc
    u8 index = 0; // likewise
    Msf in_track{};
    u8 zero = 0;
    Msf on_disc{};
};

struct SubChannels : Input<0x0D> {
    Le32 start{0}; // Red Book
    Pointer32<u8> buffer{};
    Le32 count{0};
};

struct UpcCode : Input<0x0E> {
    u8 control = 0;
    u8 digits[7]{}; // 13, in BCD
    u8 zero = 0;
    u8 frame = 0;
};

struct AudioStatus : Input<0x0F> {
    Le16 paused{0};
    Le32 start{0}; // Red Book, or 0: of the last PLAY, or for the next RESUME
    Le32 end{0};
};

struct Eject : Output<0x00> {};

struct LockDoor : Output<0x01> {
    u8 lock = 0;
};

struct ResetDrive : Output<0x02> {};
struct SetAudioChannels : Output<0x03>, ChannelMap {};

// For an ATAPI drive: a command packet.
struct ControlString : Output<0x04> {
    u8 bytes[12]{};
};

struct CloseTray : Output<0x05> {};

static_assert(sizeof(HeaderAddress) == 5 && sizeof(HeadLocation) == 6);
static_assert(sizeof(AudioChannels) == 9 && sizeof(DriveBytes) == max_control_block_size);
static_assert(sizeof(DeviceStatus) == 5 && sizeof(SectorSize) == 4 && sizeof(VolumeSize) == 5);
static_assert(sizeof(MediaChanged) == 2 && sizeof(DiscInfo) == 7 && sizeof(TrackInfo) == 7);
static_assert(sizeof(QChannel) == 11 && sizeof(SubChannels) == 13 && sizeof(UpcCode) == 11);
static_assert(sizeof(AudioStatus) == 11 && sizeof(LockDoor) == 2 && sizeof(SetAudioChannels) == 9);

// The disc and MSCDEX have CONTROL in the high nibble; MMC has ADR there.
constexpr u8 swap_nibbles(u8 value) {
    return static_cast<u8>(value << 4 | value >> 4);
}

} // namespace cdrom
