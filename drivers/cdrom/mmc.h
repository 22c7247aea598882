// The MMC command packets that the CD driver sends, and the replies that it reads.
#pragma once

#include "drivers/cdrom/msf.h"
#include "drivers/packet.h"
#include "kernel/lib/endian.h"

namespace mmc {

enum Opcode : u8 {
    test_unit_ready_code = 0x00,
    request_sense_code = 0x03,
    inquiry_code = 0x12,
    start_stop_code = 0x1B,
    prevent_removal_code = 0x1E,
    read_capacity_code = 0x25,
    read_10_code = 0x28,
    write_10_code = 0x2A,
    seek_code = 0x2B,
    write_and_verify_code = 0x2E,
    synchronize_cache_code = 0x35,
    read_sub_channel_code = 0x42,
    read_toc_code = 0x43,
    get_configuration_code = 0x46,
    play_audio_msf_code = 0x47,
    get_event_status_code = 0x4A,
    pause_resume_code = 0x4B,
    stop_play_code = 0x4E,
    read_disc_information_code = 0x51,
    mode_select_code = 0x55,
    mode_sense_code = 0x5A,
    read_12_code = 0xA8,
    read_disc_structure_code = 0xAD,
    read_cd_msf_code = 0xB9,
    mechanism_status_code = 0xBD,
    read_cd_code = 0xBE,
};

// Additional sense codes.
enum SenseCode : u8 {
    no_seek_complete = 0x02,
    unit_not_ready = 0x04,
    crc_or_ecc_error = 0x10,
    unrecovered_read_error = 0x11,
    positioning_error = 0x15,
    invalid_opcode = 0x20,
    address_out_of_range = 0x21,
    invalid_field = 0x24,
    medium_may_have_changed = 0x28,
    reset_occurred = 0x29,
    incompatible_medium = 0x30,
    medium_not_present = 0x3A,
    removal_prevented = 0x53,
    illegal_mode_for_track = 0x64,
};

constexpr u8 byte(u32 value, int index) {
    return static_cast<u8>(value >> 8 * index);
}

constexpr Packet test_unit_ready() {
    return {{test_unit_ready_code}};
}

constexpr Packet read_capacity() {
    return {{read_capacity_code}};
}

struct Capacity {
    Be32 last_sector;
    Be32 sector_size;
};

// The shape that most ten-byte commands share.
constexpr Packet with_address(Opcode opcode, u32 sector, u16 count) {
    return {{opcode, 0, byte(sector, 3), byte(sector, 2), byte(sector, 1), byte(sector, 0), 0,
             byte(count, 1), byte(count, 0)}};
}

inline u32 sector_of(const Packet& packet) {
    return view_as<Be32>(ConstBytes(packet.bytes).subspan(2));
}
inline u16 count_of(const Packet& packet) {
    return view_as<Be16>(ConstBytes(packet.bytes).subspan(7));
}

constexpr Packet read(u32 sector, u16 count) {
    return with_address(read_10_code, sector, count);
}

enum class RawPart : u8 { whole_sector, sub_channels };

constexpr Packet read_cd(u32 sector, u16 count, RawPart part) {
    constexpr u8 sync_headers_data_and_ecc = 0xF8;
    constexpr u8 raw_p_to_w = 0x01;
    Packet packet = with_address(read_cd_code, sector, count);
    if (part == RawPart::whole_sector)
        packet.bytes[9] = sync_headers_data_and_ecc;
    else
        packet.bytes[10] = raw_p_to_w;
    return packet;
}

constexpr Packet seek(u32 sector) {
    return with_address(seek_code, sector, 0);
}

enum class TocFormat : u8 { tracks, last_session, full };

// The format goes where SFF-8020i put it, in byte 9; the emulators look nowhere else.
constexpr Packet read_toc(TocFormat format, u16 length) {
    Packet packet = with_address(read_toc_code, 0, length);
    packet.bytes[9] = static_cast<u8>(format) << 6;
    return packet;
}

struct TocHeader {
    Be16 length; // of what follows it
    u8 first;
    u8 last;
};

struct TocEntry {
    static constexpr u8 lead_out = 0xAA;
    static constexpr u8 data_bit = 0x04;
    u8 reserved;
    u8 adr_control; // ADR in the high nibble
    u8 track;
    u8 reserved_too;
    Be32 start;
};

// The full TOC is the Q channel of each session's lead-in.
struct LeadInEntry {
    static constexpr u8 first_track = 0xA0, last_track = 0xA1, lead_out = 0xA2;
    u8 session, adr_control, zero;
    u8 point; // one of those three, or a track's number
    cdrom::Msf in_lead_in;
    u8 zero_too;
    cdrom::Msf value;
};
static_assert(sizeof(LeadInEntry) == 11);

} // namespace mmc
