// Getting ready for a read: SEEK, and READ LONG PREFETCH with the buffer that it fills.
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

// Both requests have their address in the same place.
u32 wanted_sector(Driver& driver) {
    const Seek& request = driver.request().as<Seek>();
    return to_sector(request.addressing, request.start);
}

// An ATAPI drive answers SEEK as soon as the head has set off.
void move_head(Driver& driver) {
    if (wanted_sector(driver) >= driver.disc.sector_count)
        return driver.finish(DeviceError::sector_not_found);
    driver.drive.head = wanted_sector(driver);
    driver.ask(mmc::seek(driver.drive.head), 0, Driver::succeed);
}

void read_ahead(Driver& driver) {
    const ReadLong& hint = driver.request().as<ReadLong>();
    const u32 sector = wanted_sector(driver);
    if (hint.count == 0 || sector >= driver.disc.sector_count)
        return move_head(driver);

    drop_prefetch(driver);
    DriveState::Prefetch& ahead = driver.drive.prefetch;
    // The gaps of an interleaved file pass under the head anyway, so they are read too.
    u32 span = hint.count;
    if (hint.interleave_size != 0)
        span += (span - 1) / hint.interleave_size * hint.interleave_skip;
    span = min(min<u32>(span, ahead.max_sectors), driver.disc.sector_count - sector);
    ahead.request = {.buffer = ahead.sectors,
                     .count = static_cast<u16>(span),
                     .start = sector,
                     .mode = hint.mode};
    ahead.disc_changes = driver.disc.changes;
    ahead.started = true;
    driver.strategy(ahead.request.header); // it runs once the caller has been let go
    driver.finish(success);
}

} // namespace

void drop_prefetch(Driver& driver) {
    if (replace(driver.drive.prefetch.started, false))
        driver.cancel(driver.drive.prefetch.request.header);
}

void seek(Driver& driver) {
    if (driver.request().as<Seek>().addressing > Addressing::red_book)
        return Driver::unknown(driver);
    when_head_is_free(driver, move_head);
}

void prefetch(Driver& driver) {
    const ReadLong& hint = driver.request().as<ReadLong>();
    if (hint.addressing > Addressing::red_book || hint.mode > ReadMode::raw)
        return Driver::unknown(driver);
    when_head_is_free(driver, after_checking_disc<read_ahead>);
}

// Other callers' requests stay: all that came before this one have already ended.
void input_flush(Driver& driver) {
    drop_prefetch(driver);
    driver.finish(success);
}

u32 take_prefetched(Driver& driver, Run run, ReadMode mode, Bytes to) {
    DriveState::Prefetch& ahead = driver.drive.prefetch;
    if (!ahead.started || !ahead.request.header.status.done())
        return 0;
    const u32 index = run.sector - ahead.request.start;
    if (index >= ahead.request.count || mode != ahead.request.mode ||
        ahead.disc_changes != driver.disc.changes) {
        drop_prefetch(driver); // the caller has gone elsewhere
        return 0;
    }
    const u32 count = min(run.count, ahead.request.count - index);
    const usize size = sector_size(mode);
    copy_bytes(to, Bytes(ahead.sectors).subspan(index * size, count * size));
    return count;
}

} // namespace cdrom
