// The MMC packets that work the door, the audio and the mode pages.
#pragma once

#include "drivers/cdrom/mmc.h"

namespace mmc {

constexpr Packet move_tray(bool inward) {
    return {{start_stop_code, 0, 0, 0, static_cast<u8>(inward ? 3 : 2)}};
}

constexpr Packet lock_door(bool locked) {
    return {{prevent_removal_code, 0, 0, 0, static_cast<u8>(locked)}};
}

struct MediaEvent {
    static constexpr u8 media_class = 4;
    static constexpr u8 door_open_bit = 0x01;
    Be16 length;
    u8 event_class; // bit 7 means that there is none
    u8 supported_classes;
    u8 event;
    u8 status;
    u8 slots[2];
};

constexpr Packet get_media_event() {
    constexpr u8 polled = 1;
    return {{get_event_status_code, polled, 0, 0, 1 << MediaEvent::media_class, 0, 0, 0,
             sizeof(MediaEvent)}};
}

struct Feature {
    static constexpr u16 random_writable = 0x0020;
    u8 header[8];
    Be16 number;
    u8 flags;
    u8 length;
};

constexpr Packet get_feature(u16 number) {
    constexpr u8 just_this_one = 2;
    return {{get_configuration_code, just_this_one, byte(number, 1), byte(number, 0), 0, 0, 0, 0,
             sizeof(Feature)}};
}

constexpr Packet play(cdrom::Msf start, cdrom::Msf end) {
    return {{play_audio_msf_code, 0, 0, start.minute, start.second, start.frame, end.minute,
             end.second, end.frame}};
}

constexpr Packet pause_or_resume(bool resume) {
    return with_address(pause_resume_code, 0, resume);
}

struct SubChannelHeader {
    static constexpr u8 playing = 0x11;
    u8 reserved;
    u8 audio_status;
    Be16 length;
    u8 format;
};

struct Position {
    static constexpr u8 format = 1;
    SubChannelHeader header;
    u8 adr_control, track, index;
    u8 reserved;
    cdrom::Msf on_disc;
    u8 reserved_too;
    cdrom::Msf in_track;
};

struct Catalogue {
    static constexpr u8 format = 2;
    static constexpr u8 valid_bit = 0x80;
    SubChannelHeader header;
    u8 reserved[3];
    u8 flags;
    u8 digits[13]; // ASCII
    u8 zero;
    u8 frame;
};
static_assert(sizeof(Position) == 16 && sizeof(Catalogue) == 24);

template <class Reply>
constexpr Packet read_sub_channel() {
    constexpr u8 as_time = 0x02;
    constexpr u8 with_q_data = 0x40;
    return {
        {read_sub_channel_code, as_time, with_q_data, Reply::format, 0, 0, 0, 0, sizeof(Reply)}};
}

// A mode page with its header. ATAPI drives put no block descriptor between the two.
template <u8 number, class Fields>
struct ModePage : Fields {
    static constexpr Packet sense() {
        constexpr u8 no_block_descriptors = 0x08;
        return {{mode_sense_code, no_block_descriptors, number, 0, 0, 0, 0, 0, sizeof(Fields)}};
    }
    static constexpr Packet select() {
        constexpr u8 standard_format = 0x10;
        return {{mode_select_code, standard_format, 0, 0, 0, 0, 0, 0, sizeof(Fields)}};
    }
    // Null unless `reply` is this page.
    static const ModePage* in(ConstBytes reply) {
        const auto* page = reinterpret_cast<const ModePage*>(reply.data());
        return reply.size() >= sizeof(Fields) && (page->code & 0x3F) == number ? page : nullptr;
    }
    // For MODE SELECT, which wants the header cleared.
    void prepare_to_select() {
        fill_bytes(this->header, 0);
        this->code = number;
        this->length = sizeof(Fields) - sizeof this->header - 2;
    }
};

struct CapabilityFields {
    static constexpr u8 sub_channel_bit = 0x04; // in `audio`
    static constexpr u8 locked_bit = 0x02;      // in `mechanism`
    u8 header[8], code, length;
    u8 reads, writes, formats, audio, mechanism, volume;
};
using Capabilities = ModePage<0x2A, CapabilityFields>;

struct AudioControlFields {
    u8 header[8], code, length;
    u8 flags, reserved[5];
    struct {
        u8 inputs; // one bit for each channel of the disc
        u8 volume;
    } ports[4];
};
using AudioControl = ModePage<0x0E, AudioControlFields>;

struct WriteParameterFields {
    enum BlockType : u8 { raw = 0, mode_1 = 8, mode_2 = 9, mode_2_form_1 = 10 };
    static constexpr u8 data_track = 4;
    u8 header[8], code, length;
    u8 write_type, track_mode;
    BlockType block_type;
    u8 rest[47];
};
using WriteParameters = ModePage<0x05, WriteParameterFields>;
static_assert(sizeof(Capabilities) == 16 && sizeof(AudioControl) == 24);
static_assert(sizeof(WriteParameters) == 60);

} // namespace mmc
