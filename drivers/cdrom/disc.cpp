// Learning about a new disc: READ CAPACITY, then its tracks, then its sessions.
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

constexpr usize session_reply_size = sizeof(mmc::TocHeader) + sizeof(mmc::TocEntry);

// The entries that really arrived, whatever the header claims.
template <class Entry = mmc::TocEntry>
Span<const Entry> toc_entries(ConstBytes reply) {
    if (reply.size() < sizeof(mmc::TocHeader))
        return {};
    const usize claimed = view_as<mmc::TocHeader>(reply).length + sizeof(Be16);
    const usize size = max(min(claimed, reply.size()), sizeof(mmc::TocHeader));
    return {reinterpret_cast<const Entry*>(reply.data() + sizeof(mmc::TocHeader)),
            (size - sizeof(mmc::TocHeader)) / sizeof(Entry)};
}

void go_on(Driver& driver) {
    driver.disc.known = true;
    driver.disc.in_doubt = false;
    if (replace(driver.disc.powering_on, false))
        driver.disc.change_unreported = false;
    driver.progress.with_disc(driver);
}

// A blank disc has no table of contents, and old drives know nothing of sessions.
void go_on_without(Driver& driver) {
    const u8 key = driver.last_command().sense.key;
    if (key == Sense::illegal_request || key == Sense::blank_check)
        return go_on(driver);
    Driver::fail(driver);
}

void take_lead_outs(Driver& driver) {
    for (const auto& entry : toc_entries<mmc::LeadInEntry>(driver.reply()))
        for (Disc::Track& track : driver.disc.tracks)
            if (entry.point == entry.lead_out && track.start < entry.value.sector())
                track.session_end = min(track.session_end, entry.value.sector());
    go_on(driver);
}

void take_session(Driver& driver) {
    const Span<const mmc::TocEntry> entries = toc_entries(driver.reply());
    Disc& disc = driver.disc;
    const u32 start = entries.empty() ? 0 : u32{entries[0].start};
    if (start <= disc.tracks[disc.first_track].start || start >= disc.sector_count)
        return go_on(driver);
    disc.last_session_start = start;
    const usize room = driver.scratch().size();
    driver.ask(mmc::read_toc(mmc::TocFormat::full, room), room, take_lead_outs, go_on_without);
}

void take_tracks(Driver& driver) {
    Disc& disc = driver.disc;
    for (const mmc::TocEntry& entry : toc_entries(driver.reply())) {
        const bool follows = disc.first_track == 0 || entry.track == disc.last_track + 1;
        if (entry.track == 0 || entry.track > Disc::max_track || !follows)
            continue;
        disc.tracks[entry.track] = {entry.start, entry.adr_control};
        disc.last_track = entry.track;
        if (disc.first_track == 0)
            disc.first_track = entry.track;
        disc.sector_count = max(disc.sector_count, 1U); // not blank after all
    }
    driver.ask(mmc::read_toc(mmc::TocFormat::last_session, session_reply_size), session_reply_size,
               take_session, go_on_without);
}

void take_capacity(Driver& driver) {
    if (driver.reply().size() < sizeof(mmc::Capacity))
        return driver.finish(DeviceError::general_failure);
    const u32 last_sector = view_as<mmc::Capacity>(driver.reply()).last_sector;
    driver.disc.sector_count = last_sector == 0 ? 0 : last_sector + 1; // a blank disc says 0
    driver.ask(mmc::read_toc(mmc::TocFormat::tracks, Disc::max_toc_size), Disc::max_toc_size,
               take_tracks, go_on_without);
}

} // namespace

void learn_disc(Driver& driver, Driver::Step next) {
    Disc& disc = driver.disc;
    if (disc.known)
        return next(driver);
    disc.sector_count = disc.last_session_start = disc.first_track = disc.last_track = 0;
    driver.progress.with_disc = next;
    driver.ask(mmc::read_capacity(), sizeof(mmc::Capacity), take_capacity, go_on_without);
}

void with_same_disc(Driver& driver, Driver::Step next) {
    driver.progress.if_same_disc = next;
    learn_disc(driver, [](Driver& d) {
        if (!d.disc.change_unreported)
            return d.progress.if_same_disc(d);
        // Nobody hears how our own read-ahead ends, so the news is kept for a caller.
        d.disc.change_unreported = &d.request() == &d.drive.prefetch.request.header;
        d.finish(DeviceError::invalid_disk_change);
    });
}

void when_head_is_free(Driver& driver, Driver::Step next) {
    if (driver.drive.audio.playing)
        return driver.finish_not_ready("drive not ready: it is playing audio");
    with_same_disc(driver, next);
}

} // namespace cdrom
