#include "drivers/cdrom/audio_control.h"

namespace cdrom {

namespace {

Result<void> send(CdDevice& device, RequestCode command) {
    RequestHeader request{sizeof request, 0, command};
    return device.call(request);
}

} // namespace

const TableOfContents::Track* TableOfContents::find(u32 number) const {
    for (const Track& track : tracks())
        if (track.number == number)
            return &track;
    return nullptr;
}

Result<const TableOfContents::Track*> TableOfContents::find_audio(u64 number) const {
    const Track* track = number <= 0xFF ? find(number) : nullptr;
    if (track == nullptr)
        return Error{Errc::not_found, "no such track"};
    if (!track->is_audio())
        return Error{Errc::invalid_argument, "a data track"};
    return track;
}

u32 TableOfContents::end_of_audio(const Track& track) const {
    const Track* last = &track;
    while (last + 1 != tracks().end() && last[1].is_audio() && last[1].start == last->end)
        last++;
    return last->end;
}

Result<void> read_contents(CdDevice& device, TableOfContents& contents) {
    TRY(device.ioctl<MediaChanged>());
    const u32 frames = TRY(device.ioctl<VolumeSize>()).frames;
    const DiscInfo disc = TRY(device.ioctl<DiscInfo>());
    contents.lead_out = frames - min(frames, frames_before_sector_0);
    contents.count = 0;
    const u8 last = min<u8>(disc.last_track, sizeof contents.list / sizeof contents.list[0]);
    for (u8 number = max<u8>(disc.first_track, 1); number <= last; number++) {
        const TrackInfo info = TRY(device.ioctl(TrackInfo{.track = number}));
        const u32 start = min(to_sector(Addressing::red_book, info.start), contents.lead_out);
        if (contents.count > 0) {
            TableOfContents::Track& previous = contents.list[contents.count - 1];
            previous.end = max(previous.start, min(previous.end, start));
        }
        const u32 end = max(start, min(device.session_end(number), contents.lead_out));
        contents.list[contents.count++] = {number, info.control, start, end};
    }
    return {};
}

Result<PlayState> play_state(CdDevice& device) {
    TRY(device.ioctl<MediaChanged>());
    AudioStatus status;
    IoctlRequest request{.buffer = bytes_of(status).data(), .count = sizeof status};
    TRY(device.call(request.header));
    if (request.header.status.busy())
        return PlayState::playing;
    return (status.paused & 1) != 0 ? PlayState::paused : PlayState::stopped;
}

Result<void> play(CdDevice& device, u32 start, u32 end) {
    if ((TRY(device.ioctl<DeviceStatus>()).bits & DeviceStatus::plays_audio) == 0)
        return Error{Errc::unsupported, "this drive cannot play audio; `attach` a CUE sheet"};
    TRY(stop(device));
    PlayAudio request{.start = start, .count = end - min(start, end)};
    return device.call(request.header);
}

Result<void> pause(CdDevice& device) {
    if (TRY(play_state(device)) != PlayState::playing)
        return Error{Errc::invalid_argument, "nothing is playing"};
    return send(device, RequestCode::stop_audio);
}

Result<void> resume(CdDevice& device) {
    if (TRY(play_state(device)) != PlayState::paused)
        return Error{Errc::invalid_argument, "nothing is paused"};
    return send(device, RequestCode::resume_audio);
}

Result<void> stop(CdDevice& device) {
    TRY(send(device, RequestCode::stop_audio)); // the first only pauses
    return send(device, RequestCode::stop_audio);
}

Result<void> seek(CdDevice& device, u32 sector) {
    TRY(device.ioctl<MediaChanged>());
    Seek request{.start = sector};
    return device.call(request.header);
}

} // namespace cdrom
