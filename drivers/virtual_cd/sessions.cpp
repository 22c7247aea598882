#include "drivers/virtual_cd/sessions.h"

#include "kernel/lib/endian.h"

namespace virtual_cd {

namespace {

// Between sessions lie a lead-out, a lead-in and the next track's pregap (Orange Book).
constexpr u32 first_lead_out = 6750;
constexpr u32 later_lead_out = 2250;
constexpr u32 lead_in = 4500;
constexpr u32 session_pregap = 150;

// The little of ISO 9660 that says where a volume was made to lie.
constexpr u32 descriptor_sector = 16;
constexpr usize root_record_offset = 156;
constexpr usize extent_offset = 2;
constexpr usize name_length_offset = 32;
constexpr u32 root_search_limit = 1024;

u32 extent_in(ConstBytes record) {
    return view_as<Le32>(record.subspan(extent_offset));
}

// The address that a data track had on the real disc, or 0 if it does not say. Its root directory
// knows its own address, and so does the header of a raw sector.
Result<u32> original_start(ImageDisc& disc, const Track& track, bool raw_is_stored) {
    u8 buffer[raw_size];
    const Bytes raw(buffer);
    u32 root = 0;
    for (u32 i = descriptor_sector; i < min(track.length, root_search_limit); i++) {
        TRY(disc.read_raw(track.start + i, raw));
        const ConstBytes data = cooked_part(raw);
        if (i == descriptor_sector) {
            if (!StringView(data).starts_with("\1CD001"))
                break;
            root = extent_in(data.subspan(root_record_offset));
        } else if (extent_in(data) == root && root >= i && data[name_length_offset] == 1 &&
                   data[name_length_offset + 1] == 0) {
            return root - i;
        }
    }
    TRY(disc.read_raw(track.start, raw));
    u32 address = 0;
    return raw_is_stored && read_address(raw, address) ? address : 0;
}

bool stores_headers(const Vector<ImageDisc::Run>& runs) {
    bool found = false;
    for (const ImageDisc::Run& run : runs)
        found |= run.storage == Storage::raw;
    return found;
}

// Sheets keep the gap before a session in the file, give it as a pregap, or leave it out. The
// track's own word settles which. If it has none, only a session that the sheet names is moved.
// It comes in placed right after the track before it.
Result<void> open_session(ImageDisc& disc, usize index, bool guessed) {
    const Track& previous = disc.tracks[index - 1];
    Track& track = disc.tracks[index];
    const u32 original =
        track.is_audio() ? 0 : TRY(original_start(disc, track, stores_headers(disc.runs[index])));
    const u32 lead_out = previous.session == 1 ? first_lead_out : later_lead_out;
    if (original >= track.start && original < max_sectors)
        track.start = original;
    else if (!guessed)
        track.start = max(track.start, previous.end() + lead_out + lead_in + session_pregap);
    return {};
}

bool is_cd_extra(Span<const Track> tracks) {
    usize audio = 0;
    while (audio < tracks.size() && tracks[audio].is_audio())
        audio++;
    return audio > 0 && audio == tracks.size() - 1;
}

} // namespace

Result<void> place_tracks(ImageDisc& disc, bool guess_sessions) {
    if (guess_sessions && is_cd_extra(disc.tracks.span()))
        disc.tracks.back().session = 2;
    // A file system counts from its track's index 1, so a first data track's pregap lies before
    // sector 0.
    disc.tracks[0].start = disc.tracks[0].is_audio() ? disc.tracks[0].pregap : 0;
    for (usize i = 1; i < disc.tracks.size(); i++) {
        const Track& previous = disc.tracks[i - 1];
        Track& track = disc.tracks[i];
        track.start = previous.end() + track.pregap;
        if (track.session != previous.session)
            TRY(open_session(disc, i, guess_sessions));
        if (track.end() > max_sectors)
            return too_many_sectors;
    }
    return {};
}

} // namespace virtual_cd
