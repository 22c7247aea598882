// What the driver knows about the disc in its drive.
#pragma once

#include "drivers/cdrom/mmc.h"

namespace cdrom {

struct Disc {
    static constexpr u8 max_track = 99;
    static constexpr usize max_toc_size =
        sizeof(mmc::TocHeader) + (max_track + 1) * sizeof(mmc::TocEntry);

    struct Track {
        u32 start = 0;
        u8 adr_control = 0;
        u32 session_end = ~0U; // known only on a disc of several sessions
    };

    void forget() {
        change_unreported = true;
        changes += replace(known, false) ? 1 : 0;
    }
    bool has_track(u8 number) const {
        return first_track != 0 && number >= first_track && number <= last_track;
    }

    u32 changes = 0;
    bool change_unreported = false;
    bool powering_on = false; // the drive calls the disc that it starts with a new one
    bool in_doubt = false;    // a reset may have wiped out the news of a change

    bool known = false; // the rest is valid only if this is set
    u32 sector_count = 0;
    u32 last_session_start = 0;
    u8 first_track = 0; // 0 on a blank disc
    u8 last_track = 0;
    Track tracks[max_track + 1]; // by number
};

} // namespace cdrom
