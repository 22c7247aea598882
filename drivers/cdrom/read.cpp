// READ LONG: as many READ packets as it takes, straight into the caller's buffer.
#include "drivers/cdrom/driver.h"

namespace cdrom {

namespace {

// 1 MiB: a single-speed drive delivers that within the channel's deadline, and the other drive on
// the channel gets a turn between packets.
constexpr u32 max_packet_sectors = 512;

void read_next(Driver& driver);

u32 sectors_in_last_packet(const Driver& driver) {
    return driver.last_command().data.size() / cooked_sector_size;
}

void packet_read(Driver& driver) {
    driver.progress.moved += sectors_in_last_packet(driver);
    read_next(driver);
}

// A failed packet does not say how much of its buffer is good. Halving it until one sector fails
// finds the true count.
void packet_failed(Driver& driver) {
    const Sense sense = driver.last_command().sense;
    if (sense.key == Sense::not_ready)
        return Driver::fail(driver);
    if (sectors_in_last_packet(driver) > 1) {
        driver.progress.packet_limit = sectors_in_last_packet(driver) / 2;
        return read_next(driver);
    }
    // We know that the sector exists. This is how QEMU reports one that it cannot read.
    if (sense.code == mmc::address_out_of_range)
        return driver.finish(DeviceError::read_fault);
    Driver::fail(driver);
}

void read_next(Driver& driver) {
    const ReadLong& request = driver.request().as<ReadLong>();
    const u32 moved = driver.progress.moved;
    if (moved == request.count)
        return driver.finish(success);
    // Never ask past the end: Bochs would shorten the read and call it a success.
    const u64 sector = u64{request.start} + moved;
    if (sector >= driver.disc.sector_count)
        return driver.finish(DeviceError::sector_not_found);

    const u32 count = min(min<u32>(request.count - moved, driver.disc.sector_count - sector),
                          min(max_packet_sectors, driver.progress.packet_limit));
    const Bytes buffer(request.buffer + usize{moved} * cooked_sector_size,
                       usize{count} * cooked_sector_size);
    driver.send({mmc::read(sector, count), buffer, PacketCommand::Flow::sectors}, packet_read,
                packet_failed);
}

} // namespace

void read_long(Driver& driver) {
    const ReadLong& request = driver.request().as<ReadLong>();
    if (request.addressing != Addressing::hsg || request.mode != ReadMode::cooked)
        return driver.finish(DeviceError::unknown_command);
    with_same_disc(driver, read_next);
}

} // namespace cdrom
