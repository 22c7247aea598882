// PLAY, STOP and RESUME AUDIO.
#include "drivers/cdrom/mmc_control.h"
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

void ask_position(Driver& driver, Driver::Step next) {
    driver.ask(mmc::read_sub_channel<mmc::Position>(), sizeof(mmc::Position), next, next);
}

// Null if the drive did not say.
const mmc::Position* position(const Driver& driver) {
    const bool good = driver.last_command().outcome == PacketCommand::Outcome::good &&
                      driver.reply().size() >= sizeof(mmc::Position);
    return good ? &view_as<mmc::Position>(driver.reply()) : nullptr;
}

// Programs often ask for more than the disc has, and expect it to play to its end.
DriveState::Audio wanted_play(Driver& driver) {
    const PlayAudio& request = driver.request().as<PlayAudio>();
    const u32 start = to_sector(request.addressing, request.start);
    const u32 count = min<u32>(request.count, driver.disc.sector_count - start);
    return {true, false, Msf::from_sector(start), Msf::from_sector(start + count)};
}

void start_playing(Driver& driver) {
    const PlayAudio& request = driver.request().as<PlayAudio>();
    if (to_sector(request.addressing, request.start) >= driver.disc.sector_count)
        return driver.finish(DeviceError::sector_not_found);
    if (request.count == 0)
        return driver.finish(success);
    driver.ask(mmc::play(wanted_play(driver).start, wanted_play(driver).end), 0, [](Driver& d) {
        d.drive.audio = wanted_play(d);
        d.finish(success);
    });
}

void note_pause(Driver& driver) {
    DriveState::Audio& audio = driver.drive.audio;
    if (const mmc::Position* now = position(driver))
        audio.start = now->on_disc;
    audio.paused = replace(audio.playing, false);
    driver.finish(success);
}

void forget_play(Driver& driver) {
    driver.drive.audio = {};
    driver.finish(success);
}

void note_resume(Driver& driver) {
    driver.drive.audio.playing = replace(driver.drive.audio.paused, false);
    driver.finish(success);
}

// A drive forgets its pause when the head moves for something else.
void play_the_rest(Driver& driver) {
    driver.ask(mmc::play(driver.drive.audio.start, driver.drive.audio.end), 0, note_resume);
}

void resume(Driver& driver) {
    if (!driver.drive.audio.paused)
        return driver.finish(DeviceError::general_failure);
    driver.ask(mmc::pause_or_resume(true), 0, note_resume, play_the_rest);
}

} // namespace

void play_audio(Driver& driver) {
    if (driver.request().as<PlayAudio>().addressing > Addressing::red_book)
        return Driver::unknown(driver);
    when_head_is_free(driver, start_playing);
}

void stop_audio(Driver& driver) {
    // A refusal to pause means that the music has just ended.
    if (driver.drive.audio.playing)
        return driver.ask(
            mmc::pause_or_resume(false), 0, [](Driver& d) { ask_position(d, note_pause); },
            forget_play);
    if (driver.drive.audio.paused)
        return driver.ask({{mmc::stop_play_code}}, 0, forget_play, forget_play);
    forget_play(driver);
}

void resume_audio(Driver& driver) {
    with_same_disc(driver, resume);
}

// A drive does not say when the music ends. We have to ask.
void check_play(Driver& driver, Driver::Step next) {
    driver.progress.after_catching_up = next;
    ask_position(driver, [](Driver& d) {
        const mmc::Position* now = position(d);
        if (now == nullptr || now->header.audio_status != mmc::SubChannelHeader::playing)
            d.drive.audio = {};
        d.progress.after_catching_up(d);
    });
}

} // namespace cdrom
