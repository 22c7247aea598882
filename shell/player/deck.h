// A CD drive as a player's buttons and display see it. It is worked by DOS requests alone.
#pragma once

#include "drivers/cdrom/audio_control.h"

namespace shell::player {

using Track = cdrom::TableOfContents::Track;

class Deck {
public:
    explicit Deck(cdrom::CdDevice& device) : device_(device) {}

    // Asks the drive how things stand. An Error says why there is nothing to play.
    Result<void> refresh();

    Result<void> play_or_pause();
    Result<void> stop();
    // These go on playing from the new place, or else wait there.
    Result<void> next_track();
    Result<void> previous_track();
    Result<void> wind(i32 seconds);
    Result<void> change_volume(i32 step);
    Result<void> eject_or_close();

    Span<const Track> tracks() const { return contents_.tracks(); }
    // The audio track that the position is in, or that comes next. Null if there is none.
    const Track* track() const;
    cdrom::PlayState state() const { return state_; }
    u32 position() const { return position_; }
    u8 volume() const { return max(channels_.outputs[0].volume, channels_.outputs[1].volume); }

private:
    Result<void> read_status();
    Result<void> go_to(u32 sector);

    cdrom::CdDevice& device_;
    cdrom::TableOfContents contents_;
    u32 disc_changes_ = 0;
    cdrom::PlayState state_ = cdrom::PlayState::stopped;
    u32 position_ = 0;
    cdrom::ChannelMap channels_;
};

} // namespace shell::player
