// Working a CD drive as a player does, by DOS requests alone. For tasks.
#pragma once

#include "drivers/cdrom/cd_device.h"

namespace cdrom {

struct TableOfContents {
    struct Track {
        u8 number = 0;
        u8 control = 0;
        u32 start = 0;
        u32 end = 0; // the next track's start, or its session's lead-out

        bool is_audio() const { return (control & TrackInfo::data_bit) == 0; }
    };

    Span<const Track> tracks() const { return {list, count}; }
    const Track* find(u32 number) const;
    Result<const Track*> find_audio(u64 number) const;
    // Where the audio that starts with `track` gives way to data or a lead-out.
    u32 end_of_audio(const Track& track) const;

    Track list[99];
    usize count = 0;
    u32 lead_out = 0;
};

enum class PlayState : u8 { stopped, playing, paused };

// This also takes in a change of disc, so that the next request does not fail for it.
Result<void> read_contents(CdDevice& device, TableOfContents& contents);
Result<PlayState> play_state(CdDevice& device);

// Replaces whatever is playing.
Result<void> play(CdDevice& device, u32 start, u32 end);
Result<void> pause(CdDevice& device);
Result<void> resume(CdDevice& device);
Result<void> stop(CdDevice& device);
Result<void> seek(CdDevice& device, u32 sector);

} // namespace cdrom
