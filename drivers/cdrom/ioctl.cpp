// The IOCTLs about the driver and the disc, and those that pass bytes to and from the drive.
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

void report_change(Driver& driver) {
    using enum MediaChanged::Answer;
    const bool was_changed = replace(driver.disc.change_unreported, false);
    const bool in_doubt = replace(driver.disc.in_doubt, false);
    block<MediaChanged>(driver).answer = was_changed ? changed : in_doubt ? unknown : same;
    finish_ioctl<MediaChanged>(driver);
}

// Callers that never set the count leave 0 or junk in it.
usize given_size(Driver& driver, usize whole) {
    const usize count = driver.request().as<IoctlRequest>().count;
    return count == 0 ? whole : min(count, whole);
}

// Where the low byte of a packet's allocation length is, or 0 if it has none.
usize allocation_length_offset(u8 opcode) {
    switch (opcode) {
    case mmc::request_sense_code:
    case mmc::inquiry_code:
        return 4;
    case mmc::read_sub_channel_code:
    case mmc::read_toc_code:
    case mmc::get_configuration_code:
    case mmc::get_event_status_code:
    case mmc::read_disc_information_code:
    case mmc::mode_sense_code:
        return 8;
    case mmc::read_disc_structure_code:
        return 9;
    default:
        return 0;
    }
}

// QEMU never ends a reply of odd length, so an odd limit is made even. Returns the caller's limit.
usize make_reply_even(Packet& packet) {
    const usize offset = allocation_length_offset(packet.bytes[0]);
    if (offset == 0 || packet.bytes[offset] % 2 == 0)
        return ~usize{0};
    const usize limit = packet.bytes[offset - 1] << 8 | packet.bytes[offset];
    packet.bytes[offset] = min(packet.bytes[offset] + 1, 0xFE);
    return limit;
}

void keep_control_reply(Driver& driver) {
    DriveState::ControlReply& kept = driver.drive.control_reply;
    copy_bytes(kept.bytes, driver.reply());
    kept.size = min(driver.reply().size(), kept.limit);
    driver.progress.moved = given_size(driver, sizeof(ControlString));
    driver.finish(success);
}

// Sectors would not fit the reply, and Bochs stops on some forms of these.
bool is_barred(u8 opcode) {
    return opcode == mmc::read_10_code || opcode == mmc::read_12_code ||
           opcode == mmc::read_cd_code || opcode == mmc::read_cd_msf_code ||
           opcode == mmc::mechanism_status_code;
}

} // namespace

void header_address(Driver& driver) {
    block<HeaderAddress>(driver).address = address_of(&driver.header());
    finish_ioctl<HeaderAddress>(driver);
}

// No size is laid down for this block, so the caller's count is respected.
void error_statistics(Driver& driver) {
    using enum PacketCommand::Outcome;
    const DriveState::Statistics& packets = driver.drive.statistics;
    const u32 failed[] = {packets.of(refused), packets.of(garbled), packets.of(timed_out)};
    ErrorStatistics answer{
        {}, packets.of(good) + failed[0] + failed[1] + failed[2], failed[0], failed[1], failed[2]};
    const usize size = driver.progress.moved = given_size(driver, sizeof answer);
    copy_bytes({&block<u8>(driver), size}, bytes_of(answer).first(size));
    driver.finish(success);
}

void control_string(Driver& driver) {
    const usize size = given_size(driver, sizeof(ControlString)) - 1;
    if (size == 0)
        return driver.finish(DeviceError::bad_length);
    Packet packet{};
    copy_bytes(packet.bytes, {&block<u8>(driver) + 1, size});
    if (is_barred(packet.bytes[0]))
        return Driver::unknown(driver);
    DriveState::ControlReply& kept = driver.drive.control_reply;
    kept.size = kept.taken = 0;
    kept.limit = make_reply_even(packet);
    driver.ask(packet, sizeof kept.bytes, keep_control_reply);
}

void drive_bytes(Driver& driver) {
    DriveState::ControlReply& kept = driver.drive.control_reply;
    DriveBytes& answer = block<DriveBytes>(driver);
    answer.count = min(kept.size - kept.taken, sizeof answer.bytes);
    copy_bytes(answer.bytes, Bytes(kept.bytes).subspan(kept.taken, answer.count));
    kept.taken += answer.count;
    finish_ioctl<DriveBytes>(driver);
}

void sector_size(Driver& driver) {
    SectorSize& answer = block<SectorSize>(driver);
    if (answer.mode > ReadMode::raw)
        return Driver::unknown(driver);
    answer.size = sector_size(answer.mode);
    finish_ioctl<SectorSize>(driver);
}

void volume_size(Driver& driver) {
    block<VolumeSize>(driver).frames = driver.disc.sector_count + frames_before_sector_0;
    finish_ioctl<VolumeSize>(driver);
}

void media_changed(Driver& driver) {
    driver.ask(mmc::test_unit_ready(), 0, [](Driver& d) { learn_disc(d, report_change); });
}

void disc_info(Driver& driver) {
    const Disc& disc = driver.disc;
    block<DiscInfo>(driver) = {
        {}, disc.first_track, disc.last_track, Msf::from_sector(disc.sector_count).packed()};
    finish_ioctl<DiscInfo>(driver);
}

void track_info(Driver& driver) {
    TrackInfo& answer = block<TrackInfo>(driver);
    if (!driver.disc.has_track(answer.track))
        return driver.finish(DeviceError::sector_not_found);
    const Disc::Track& track = driver.disc.tracks[answer.track];
    answer.start = Msf::from_sector(track.start).packed();
    answer.control = swap_nibbles(track.adr_control);
    finish_ioctl<TrackInfo>(driver);
}

} // namespace cdrom
