// What the virtual drive holds: a table of tracks, and sectors from somewhere.
#pragma once

#include "drivers/virtual_cd/sector.h"
#include "kernel/lib/text.h"
#include "kernel/lib/vector.h"

namespace virtual_cd {

inline constexpr u32 max_sectors = 1U << 26; // 128 GiB, the largest Blu-ray disc
inline constexpr Error too_many_sectors{Errc::over_limit, "a disc has at most {} sectors",
                                        max_sectors};

struct Track {
    // The control nibble of the Q channel.
    static constexpr u8 pre_emphasis = 1, copy_permitted = 2, data = 4, four_channels = 8;

    u8 number = 1;
    u8 session = 1;
    u8 control = data;
    bool mode_2 = false;
    u32 start = 0;       // of index 1
    u32 pregap = 0;      // how many sectors before `start` are index 0
    u32 length = 0;      // from `start`
    Vector<u32> indexes; // where index 2 and later begin, from `start`
    Text<12> isrc;

    bool is_audio() const { return (control & data) == 0; }
    u8 adr_control() const { return 0x10 | control; } // ADR 1: Q carries the position
    u32 end() const { return start + length; }
    bool holds(u32 sector) const { return sector + pregap >= start && sector < end(); }
    u8 index_at(u32 sector) const;
};

// Reads may sleep, and the drive's task and the playback's may be inside them at once. Callers
// ask only for sectors that a track holds.
class Disc : public Shared {
public:
    Vector<Track> tracks; // never empty, and in order
    Text<13> catalog;     // the UPC or EAN, as digits

    u32 sector_count() const { return tracks[tracks.size() - 1].end(); }
    // Null between sessions and beyond the end.
    const Track* track_at(u32 sector) const;
    Span<const Track> tracks_of(u8 session) const;
    // The 96 bytes of sub-channel as they are recorded: P in bit 7, Q in bit 6, then R to W.
    Result<void> read_subcode(u32 sector, Bytes out);
    // The same Q as twelve bytes, the last two being its CRC.
    void read_q(u32 sector, Bytes out) const;

    virtual Result<void> read_raw(u32 sector, Bytes out) = 0;
    // A short cut for user data that is stored as such. Returns how many sectors it has read.
    virtual Result<u32> read_cooked(u32 /*sector*/, Bytes /*out*/) { return 0U; }
    // Into the low six bits of each byte.
    virtual Result<void> read_r_to_w(u32 /*sector*/, Bytes out) {
        fill_bytes(out, 0);
        return {};
    }

    virtual bool writable() const { return false; }
    virtual Result<void> write(u32 /*sector*/, Storage /*storage*/, ConstBytes /*stored*/) {
        return Error{Errc::write_protected, "the disc is not writable"};
    }
};

} // namespace virtual_cd
