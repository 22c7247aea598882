// READ TOC, in its three formats.
#include "drivers/virtual_cd/unit.h"

namespace virtual_cd {

void Unit::send_toc_header(usize entry_bytes, u8 first, u8 last) {
    mmc::TocHeader header{entry_bytes + sizeof first + sizeof last, first, last};
    send(bytes_of(header));
}

void Unit::send_toc_entry(const Track& track, u8 number, u32 start) {
    reply({0, track.adr_control(), number, 0});
    send_address(start);
}

Sense Unit::read_toc() {
    // MMC has the format in byte 2; SFF-8020i had it in byte 9.
    const u8 format = (byte(2) & 0x0F) != 0 ? byte(2) & 0x0F : byte(9) >> 6;
    switch (mmc::TocFormat{format}) {
    case mmc::TocFormat::tracks:
        return list_tracks(byte(6));
    case mmc::TocFormat::last_session:
        return list_last_session();
    case mmc::TocFormat::full:
        return list_lead_ins(max<u8>(byte(6), 1));
    }
    return sense::bad_field;
}

Sense Unit::list_tracks(u8 from) {
    const Span<Track> all = disc_->tracks.span();
    const Track& last = disc_->tracks.back();
    if (from > last.number && from != mmc::TocEntry::lead_out)
        return sense::bad_field;
    const Span<Track> listed = all.subspan(min<usize>(from - min(from, all[0].number), all.size()));
    send_toc_header((listed.size() + 1) * sizeof(mmc::TocEntry), all[0].number, last.number);
    for (const Track& track : listed)
        send_toc_entry(track, track.number, track.start);
    send_toc_entry(last, mmc::TocEntry::lead_out, last.end());
    return sense::good;
}

Sense Unit::list_last_session() {
    const u8 last = disc_->tracks.back().session;
    const Track& first = disc_->tracks_of(last)[0];
    send_toc_header(sizeof(mmc::TocEntry), 1, last);
    send_toc_entry(first, first.number, first.start);
    return sense::good;
}

Sense Unit::list_lead_ins(u8 from) {
    using Entry = mmc::LeadInEntry;
    using cdrom::Msf;
    constexpr u8 xa_disc = 0x20;
    constexpr usize points_besides_tracks = 3;
    const u8 last_session = disc_->tracks.back().session;
    if (from > last_session)
        return sense::bad_field;
    usize entries = 0;
    for (u8 session = from; session <= last_session; session++)
        entries += points_besides_tracks + disc_->tracks_of(session).size();
    send_toc_header(entries * sizeof(Entry), 1, last_session);

    const auto send_entry = [&](const Track& track, u8 point, Msf value) {
        Entry entry{track.session, track.adr_control(), 0, point, {}, 0, value};
        send(bytes_of(entry));
    };
    for (u8 session = from; session <= last_session; session++) {
        const Span<const Track> tracks = disc_->tracks_of(session);
        const Track& first = tracks[0];
        const Track& last = tracks[tracks.size() - 1];
        send_entry(first, Entry::first_track, {first.number, first.mode_2 ? xa_disc : u8{0}, 0});
        send_entry(last, Entry::last_track, {last.number, 0, 0});
        send_entry(last, Entry::lead_out, Msf::from_sector(last.end()));
        for (const Track& track : tracks)
            send_entry(track, track.number, Msf::from_sector(track.start));
    }
    return sense::good;
}

} // namespace virtual_cd
