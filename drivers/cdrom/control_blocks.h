// The control blocks of the CD-ROM IOCTL requests. Each starts with the code that names it.
#pragma once

#include "drivers/cdrom/requests.h"

namespace cdrom {

struct VolumeSize {
    static constexpr RequestCode direction = RequestCode::ioctl_input;
    u8 code = 0x08;
    Le32 frames{0}; // the time of the lead-out, so 150 more than the number of sectors
};

struct MediaChanged {
    static constexpr RequestCode direction = RequestCode::ioctl_input;
    enum class Answer : u8 { unknown = 0x00, same = 0x01, changed = 0xFF };
    u8 code = 0x09;
    Answer answer = Answer::unknown;
};

struct DiscInfo {
    static constexpr RequestCode direction = RequestCode::ioctl_input;
    u8 code = 0x0A;
    u8 first_track = 0;
    u8 last_track = 0;
    Le32 lead_out{0}; // Red Book
};

struct TrackInfo {
    static constexpr RequestCode direction = RequestCode::ioctl_input;
    static constexpr u8 data_bit = 0x40;
    u8 code = 0x0B;
    u8 track = 0;
    Le32 start{0};  // Red Book
    u8 control = 0; // with ADR in the low nibble
};

static_assert(sizeof(VolumeSize) == 5 && sizeof(MediaChanged) == 2);
static_assert(sizeof(DiscInfo) == 7 && sizeof(TrackInfo) == 7);

} // namespace cdrom
