// IOCTL INPUT: questions about the drive and its disc.
#include "drivers/cdrom/driver.h"
#include "drivers/cdrom/msf.h"

namespace cdrom {

namespace {

template <class Block>
Block& block(Driver& driver) {
    return *reinterpret_cast<Block*>(static_cast<u8*>(driver.request().as<IoctlRequest>().buffer));
}

template <class Block>
void answer(Driver& driver, const Block& filled) {
    block<Block>(driver) = filled;
    driver.progress.moved = sizeof(Block);
    driver.finish(success);
}

void volume_size(Driver& driver) {
    answer(driver, VolumeSize{.frames = driver.disc.sector_count + frames_before_sector_0});
}

void media_changed(Driver& driver) {
    using enum MediaChanged::Answer;
    const bool was_changed = replace(driver.disc.change_unreported, false);
    const bool in_doubt = replace(driver.disc.in_doubt, false);
    answer(driver, MediaChanged{.answer = was_changed ? changed : in_doubt ? unknown : same});
}

void disc_info(Driver& driver) {
    const Disc& disc = driver.disc;
    answer(driver, DiscInfo{.first_track = disc.first_track,
                            .last_track = disc.last_track,
                            .lead_out = Msf::from_sector(disc.sector_count).packed()});
}

void track_info(Driver& driver) {
    const u8 number = block<TrackInfo>(driver).track;
    if (!driver.disc.has_track(number))
        return driver.finish(DeviceError::sector_not_found);
    const Disc::Track& track = driver.disc.tracks[number];
    // MSCDEX wants the two nibbles the other way round.
    const auto control = static_cast<u8>(track.adr_control << 4 | track.adr_control >> 4);
    answer(driver, TrackInfo{.track = number,
                             .start = Msf::from_sector(track.start).packed(),
                             .control = control});
}

// What we remember of the disc is good only if the drive has no change to report.
template <Driver::Step next>
void after_checking_disc(Driver& driver) {
    driver.ask(mmc::test_unit_ready(), 0, [](Driver& d) { with_same_disc(d, next); });
}

} // namespace

void ioctl_input(Driver& driver) {
    switch (block<u8>(driver)) {
    case VolumeSize{}.code:
        return after_checking_disc<volume_size>(driver);
    case MediaChanged{}.code:
        return driver.ask(mmc::test_unit_ready(), 0,
                          [](Driver& d) { learn_disc(d, media_changed); });
    case DiscInfo{}.code:
        return after_checking_disc<disc_info>(driver);
    case TrackInfo{}.code:
        return after_checking_disc<track_info>(driver);
    default:
        return driver.finish(DeviceError::unknown_command);
    }
}

} // namespace cdrom
