#include "drivers/virtual_cd/disc.h"

#include "drivers/cdrom/msf.h"
#include "kernel/lib/endian.h"

namespace virtual_cd {

namespace {

// ECMA-130 22.3: the Q channel when it carries the position.
struct QChannel {
    u8 control_adr, track, index;
    u8 in_track[3];
    u8 zero;
    u8 on_disc[3];
    Be16 crc;
};
static_assert(sizeof(QChannel) * 8 == subcode_size);

u16 q_crc(ConstBytes bytes) {
    constexpr u32 polynomial = 0x11021; // x^16 + x^12 + x^5 + 1
    u32 crc = 0;
    for (const u8 byte : bytes) {
        crc ^= byte << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc >> 15) * polynomial;
    }
    return static_cast<u16>(~crc);
}

} // namespace

u8 Track::index_at(u32 sector) const {
    if (sector < start)
        return 0;
    u8 index = 1;
    for (const u32 place : indexes)
        index += place <= sector - start ? 1 : 0;
    return index;
}

const Track* Disc::track_at(u32 sector) const {
    for (const Track& track : tracks)
        if (track.holds(sector))
            return &track;
    return nullptr;
}

Span<const Track> Disc::tracks_of(u8 session) const {
    usize before = 0, count = 0;
    for (const Track& track : tracks) {
        before += track.session < session ? 1 : 0;
        count += track.session == session ? 1 : 0;
    }
    return {tracks.begin() + before, count};
}

void Disc::read_q(u32 sector, Bytes out) const {
    const Track& track = *track_at(sector);
    QChannel q{};
    q.control_adr = track.control << 4 | 1;
    q.track = cdrom::to_bcd(track.number);
    q.index = cdrom::to_bcd(track.index_at(sector));
    write_bcd_time(q.in_track, max(sector, track.start) - min(sector, track.start));
    write_bcd_time(q.on_disc, sector + cdrom::frames_before_sector_0);
    q.crc = q_crc(bytes_of(q).first(offsetof(QChannel, crc)));
    copy_bytes(out, bytes_of(q));
}

Result<void> Disc::read_subcode(u32 sector, Bytes out) {
    TRY(read_r_to_w(sector, out));
    u8 q[sizeof(QChannel)];
    read_q(sector, q);
    const u8 p = sector < track_at(sector)->start ? 1 : 0;
    for (usize i = 0; i < subcode_size; i++)
        out[i] |= p << 7 | (q[i / 8] >> (7 - i % 8) & 1) << 6;
    return {};
}

} // namespace virtual_cd
