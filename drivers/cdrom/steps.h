// The Steps that the driver's files share, and the first Step of each request.
#pragma once

#include "drivers/cdrom/driver.h"

namespace cdrom {

// dispatch.cpp
Driver::Step first_step(RequestHeader& request);

// disc.cpp. Each goes on with `next`, once the disc's size and tracks are known.
void learn_disc(Driver& driver, Driver::Step next);
// The first request after a change of disc fails instead, as MSCDEX expects.
void with_same_disc(Driver& driver, Driver::Step next);
// So does one that would move the head while audio plays.
void when_head_is_free(Driver& driver, Driver::Step next);
// What we remember of the disc is good only if the drive has no change to report.
template <Driver::Step next>
void after_checking_disc(Driver& driver) {
    driver.ask(mmc::test_unit_ready(), 0, [](Driver& d) { with_same_disc(d, next); });
}

// read.cpp
void read_long(Driver& driver);
// The next sectors of the active LongTransfer that lie side by side. None if past the disc's end.
struct Run {
    u32 sector;
    u32 count;
};
Run next_run(Driver& driver);

// prefetch.cpp
void prefetch(Driver& driver);
void seek(Driver& driver);
void input_flush(Driver& driver);
void drop_prefetch(Driver& driver);
// Copies the sectors at the start of `run` that were read ahead, and returns their number.
u32 take_prefetched(Driver& driver, Run run, ReadMode mode, Bytes to);

// write.cpp
void write_long(Driver& driver);
void output_flush(Driver& driver);

// abilities.cpp
void learn_abilities(Driver& driver, Driver::Step next);
// Answers "unknown command" unless the drive has this DeviceStatus bit.
template <u32 ability, Driver::Step next>
void if_able(Driver& driver) {
    learn_abilities(driver, [](Driver& d) {
        (d.drive.abilities.bits & ability) != 0 ? next(d) : Driver::unknown(d);
    });
}

// play.cpp
void play_audio(Driver& driver);
void stop_audio(Driver& driver);
void resume_audio(Driver& driver);
void check_play(Driver& driver, Driver::Step next);

// door.cpp
void device_status(Driver& driver);
void eject(Driver& driver);
void lock_door(Driver& driver);
void close_tray(Driver& driver);
void reset_drive(Driver& driver);
void restore_lock(Driver& driver, Driver::Step next);

// ioctl_audio.cpp
void head_location(Driver& driver);
void audio_channels(Driver& driver);
void set_audio_channels(Driver& driver);
void send_channel_map(Driver& driver, const ChannelMap& map, Driver::Step next);
void q_channel(Driver& driver);
void sub_channels(Driver& driver);
void upc_code(Driver& driver);
void audio_status(Driver& driver);

// ioctl.cpp
void header_address(Driver& driver);
void error_statistics(Driver& driver);
void drive_bytes(Driver& driver);
void control_string(Driver& driver);
void sector_size(Driver& driver);
void volume_size(Driver& driver);
void media_changed(Driver& driver);
void disc_info(Driver& driver);
void track_info(Driver& driver);

// The active IOCTL's control block.
template <class Block>
Block& block(Driver& driver) {
    return *reinterpret_cast<Block*>(static_cast<u8*>(driver.request().as<IoctlRequest>().buffer));
}

// Ends an IOCTL whose control block has been filled in or obeyed.
template <class Block>
void finish_ioctl(Driver& driver) {
    driver.progress.moved = sizeof(Block);
    driver.finish(success);
}

} // namespace cdrom
