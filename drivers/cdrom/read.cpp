// READ LONG: as many READ packets as it takes, straight into the caller's buffer.
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

// 1 MiB: a single-speed drive delivers that within the channel's deadline, and the other drive on
// the channel gets a turn between packets.
constexpr u32 max_packet_sectors = 512;

void read_next(Driver& driver);

u32 sectors_in_last_packet(const Driver& driver) {
    return driver.last_command().data.size() / sector_size(driver.request().as<ReadLong>().mode);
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
    const usize size = sector_size(request.mode);
    while (driver.progress.moved < request.count) {
        const Run run = next_run(driver);
        if (run.count == 0)
            return driver.finish(DeviceError::sector_not_found);
        const Bytes buffer(request.buffer + driver.progress.moved * size, run.count * size);
        if (const u32 taken = take_prefetched(driver, run, request.mode, buffer); taken > 0) {
            driver.progress.moved += taken;
            continue;
        }
        driver.drive.head = run.sector + run.count - 1;
        const Packet packet = request.mode == ReadMode::raw
                                  ? mmc::read_cd(run.sector, run.count, mmc::RawPart::whole_sector)
                                  : mmc::read(run.sector, run.count);
        return driver.send({packet, buffer, PacketCommand::Flow::sectors}, packet_read,
                           packet_failed);
    }
    driver.finish(success);
}

} // namespace

Run next_run(Driver& driver) {
    const ReadLong& request = driver.request().as<ReadLong>();
    const u32 moved = driver.progress.moved;
    u64 sector = u64{to_sector(request.addressing, request.start)} + moved;
    u32 count = min(request.count - moved, min(max_packet_sectors, driver.progress.packet_limit));
    if (request.interleave_size != 0 && request.interleave_skip != 0) {
        sector += moved / request.interleave_size * request.interleave_skip;
        count = min(count, request.interleave_size - moved % request.interleave_size);
    }
    // Never ask past the end: Bochs would shorten the read and call it a success.
    if (sector >= driver.disc.sector_count)
        return {0, 0};
    return {static_cast<u32>(sector), min<u32>(count, driver.disc.sector_count - sector)};
}

void read_long(Driver& driver) {
    const ReadLong& request = driver.request().as<ReadLong>();
    if (request.addressing > Addressing::red_book || request.mode > ReadMode::raw)
        return Driver::unknown(driver);
    // Sectors that were read ahead may be from a disc that has since left.
    const DriveState::Prefetch& ahead = driver.drive.prefetch;
    const bool prefetched = ahead.started && ahead.request.header.status.done();
    when_head_is_free(driver, prefetched ? after_checking_disc<read_next> : read_next);
}

} // namespace cdrom
