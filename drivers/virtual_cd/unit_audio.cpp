// The Q sub-channel and audio play.
#include "drivers/cdrom/msf.h"
#include "drivers/virtual_cd/unit.h"

namespace virtual_cd {

namespace {

constexpr u8 msf_bit = 0x02; // of byte 1

} // namespace

void Unit::send_address(u32 sector) {
    const auto time = cdrom::Msf::from_sector(sector);
    if ((byte(1) & msf_bit) != 0)
        reply({0, time.minute, time.second, time.frame});
    else
        reply(Be32(sector).bytes);
}

Sense Unit::read_sub_channel() {
    enum Format : u8 { current_position = 1, catalog, isrc };
    constexpr u8 wants_q = 0x40, position_length = 12, code_length = 20, isrc_adr = 0x30;
    if ((byte(2) & wants_q) == 0)
        return reply({0, take_audio_status(), 0, 0});
    if (byte(3) == current_position) {
        reply({0, take_audio_status(), 0, position_length, current_position});
        send_position();
        return sense::good;
    }
    if (byte(3) == catalog) {
        reply({0, take_audio_status(), 0, code_length, catalog, 0, 0, 0});
        send_code(disc_->catalog);
        return sense::good;
    }
    for (const Track& track : disc_->tracks) {
        if (byte(3) == isrc && track.number == byte(6)) {
            reply({0, take_audio_status(), 0, code_length, isrc,
                   static_cast<u8>(isrc_adr | track.control), track.number, 0});
            send_code(track.isrc);
            return sense::good;
        }
    }
    return sense::bad_field;
}

void Unit::send_code(StringView code) {
    constexpr u8 valid = 0x80;
    u8 data[16] = {code.empty() ? u8{0} : valid};
    copy_bytes(Bytes(data).subspan(1), code.bytes());
    reply(data);
}

void Unit::send_position() {
    const u32 sector = position();
    const Track& track = *disc_->track_at(sector);
    reply({track.adr_control(), track.number, track.index_at(sector)});
    send_address(sector);
    // In a pregap the time counts down to the track's start, and the sector count is negative.
    const auto time = cdrom::Msf::from_frames(max(sector, track.start) - min(sector, track.start));
    if ((byte(1) & msf_bit) != 0)
        reply({0, time.minute, time.second, time.frame});
    else
        reply(Be32(sector - track.start).bytes);
}

u32 Unit::position() {
    if (follows_playback_ && disc_->track_at(playback_->position()) != nullptr)
        position_ = playback_->position();
    return position_;
}

// The end of a play, good or bad, is told just once.
u8 Unit::take_audio_status() {
    enum Status : u8 { playing = 0x11, paused, completed, failed, nothing_to_tell };
    switch (play_state()) {
    case Playback::State::playing:
        return playing;
    case Playback::State::paused:
        return paused;
    case Playback::State::completed:
        return replace(end_reported_, true) ? nothing_to_tell : completed;
    case Playback::State::failed:
        return replace(end_reported_, true) ? nothing_to_tell : failed;
    case Playback::State::idle:
        break;
    }
    return nothing_to_tell;
}

Sense Unit::play_audio_msf() {
    const cdrom::Msf from{byte(3), byte(4), byte(5)};
    const cdrom::Msf to{byte(6), byte(7), byte(8)};
    const bool from_here = (from.minute & from.second & from.frame) == 0xFF;
    if ((!from_here && !from.is_sector()) || !to.is_sector())
        return sense::bad_address;
    const u32 start = from_here ? position() : from.sector();
    if (start > to.sector())
        return sense::bad_field;
    if (start == to.sector())
        return sense::good;
    if (!on_disc(start, to.sector() - start))
        return sense::bad_address;

    // Callers take a track to end where the next begins, so play ends quietly where audio does.
    u32 end = start;
    for (const Track& track : disc_->tracks)
        if (track.holds(end) && track.is_audio())
            end = track.end();
    if (end == start)
        return sense::wrong_track_mode;

    if (!playback_) {
        Result<Box<Playback>> made = make_playback_(*this);
        if (!made)
            return fault(made.error(), sense::no_resources);
        playback_ = made.take();
        playback_->route(settings_.ports[0], settings_.ports[1]);
    }
    if (const Result<void> begun = playback_->play(start, min(end, to.sector())); !begun)
        return fault(begun.error(), sense::read_error);
    position_ = start;
    follows_playback_ = true;
    end_reported_ = false;
    return sense::good;
}

Sense Unit::pause_resume() {
    const Playback::State state = play_state();
    if (state != Playback::State::playing && state != Playback::State::paused)
        return sense::out_of_sequence;
    const bool resume = (byte(8) & 1) != 0;
    if (resume && state == Playback::State::paused) {
        playback_->resume();
        follows_playback_ = true;
    } else if (!resume && state == Playback::State::playing) {
        playback_->pause();
    }
    return sense::good;
}

Sense Unit::stop_play() {
    if (playback_) {
        position_ = position();
        follows_playback_ = false;
        playback_->stop();
    }
    return sense::good;
}

Result<void> Unit::read_audio(u32 sector, Bytes out) {
    return disc_->read_raw(sector, out);
}

} // namespace virtual_cd
