#include "shell/player/deck.h"

#include "drivers/sound/stream.h"

namespace shell::player {
namespace {

using cdrom::DeviceStatus;
using cdrom::PlayState;

constexpr Error no_audio{Errc::unsupported, "this disc has no audio tracks"};
// Later in a track than this, "previous" means its own start.
constexpr u32 just_begun = 2 * cdrom::frames_per_second;

} // namespace

Result<void> Deck::refresh() {
    const Result<void> read = read_status();
    if (!read) {
        state_ = PlayState::stopped;
        if (read.error().code != Errc::unsupported)
            contents_.count = 0;
    }
    return read;
}

Result<void> Deck::read_status() {
    const u32 status = TRY(device_.ioctl<DeviceStatus>()).bits;
    if ((status & DeviceStatus::door_open) != 0)
        return Error{Errc::not_ready, "the tray is open"};
    TRY(device_.ioctl<cdrom::MediaChanged>());
    if (tracks().empty() || disc_changes_ != device_.disc_changes()) {
        TRY(cdrom::read_contents(device_, contents_));
        disc_changes_ = device_.disc_changes();
        position_ = 0;
    }
    if ((status & DeviceStatus::plays_audio) == 0)
        return Error{Errc::unsupported,
                     "this drive cannot play audio; try attach V: /demo/demo.cue"};

    const PlayState before = replace(state_, TRY(cdrom::play_state(device_)));
    if (state_ != PlayState::stopped) {
        const cdrom::Msf time = TRY(device_.ioctl<cdrom::QChannel>()).on_disc;
        position_ = time.is_sector() ? time.sector() : 0;
    } else if (before == PlayState::playing) {
        position_ = 0; // the disc has ended
    }
    if (track() == nullptr)
        return no_audio;
    position_ = max(position_, track()->start);
    if ((status & DeviceStatus::controls_channels) != 0)
        channels_ = TRY(device_.ioctl<cdrom::AudioChannels>());
    return {};
}

const Track* Deck::track() const {
    const Track* found = nullptr;
    for (const Track& each : tracks())
        if (each.is_audio() && (found == nullptr || found->end <= position_))
            found = &each;
    return found;
}

Result<void> Deck::play_or_pause() {
    TRY(refresh());
    if (state_ == PlayState::playing)
        return cdrom::pause(device_);
    if (state_ == PlayState::paused)
        return cdrom::resume(device_);
    return cdrom::play(device_, position_, contents_.end_of_audio(*track()));
}

Result<void> Deck::stop() {
    TRY(refresh());
    state_ = PlayState::stopped;
    return go_to(track()->start);
}

Result<void> Deck::next_track() {
    TRY(refresh());
    for (const Track& each : tracks())
        if (each.is_audio() && each.number > track()->number)
            return go_to(each.start);
    return {};
}

Result<void> Deck::previous_track() {
    TRY(refresh());
    u32 start = track()->start;
    for (const Track& each : tracks())
        if (each.is_audio() && each.start + just_begun < position_)
            start = each.start;
    return go_to(start);
}

Result<void> Deck::wind(i32 seconds) {
    TRY(refresh());
    const Track* first = track();
    while (first != tracks().begin() && first[-1].is_audio())
        first--;
    const i64 wanted = position_ + i64{seconds} * cdrom::frames_per_second;
    return go_to(max<i64>(min<i64>(wanted, i64{contents_.end_of_audio(*first)} - 1), first->start));
}

// The louder side moves by `step`, and the other keeps its proportion.
Result<void> Deck::change_volume(i32 step) {
    TRY(refresh());
    const i32 before = volume();
    const i32 after = min<i32>(max(before + step, 0), sound::full_volume);
    cdrom::SetAudioChannels request{{}, channels_};
    for (auto& output : Span(request.outputs).first(sound::channels))
        output.volume = before == 0 ? after : output.volume * after / before;
    TRY(device_.ioctl(request));
    return {};
}

Result<void> Deck::eject_or_close() {
    if ((TRY(device_.ioctl<DeviceStatus>()).bits & DeviceStatus::door_open) != 0) {
        TRY(device_.ioctl<cdrom::CloseTray>());
        return {};
    }
    if (state_ != PlayState::stopped)
        TRY(cdrom::stop(device_));
    TRY(device_.ioctl<cdrom::Eject>());
    return {};
}

Result<void> Deck::go_to(u32 sector) {
    position_ = sector;
    if (state_ == PlayState::playing)
        return cdrom::play(device_, sector, contents_.end_of_audio(*track()));
    return cdrom::stop(device_);
}

} // namespace shell::player
