// WRITE LONG and WRITE LONG VERIFY, for a disc that can be written at any sector.
#include "drivers/cdrom/mmc_control.h"
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

// ECMA-130, 14: sync, the address in BCD, and zeros from the mode byte on.
Bytes mode_0_sector(Driver& driver, u32 number) {
    const Bytes sector = driver.scratch().first(raw_sector_size);
    const Msf time = Msf::from_sector(number);
    const u8 address[] = {to_bcd(time.minute), to_bcd(time.second), to_bcd(time.frame)};
    fill_bytes(sector, 0);
    fill_bytes(sector.subspan(1, 10), 0xFF);
    copy_bytes(sector.subspan(12), address);
    return sector;
}

void write_next(Driver& driver) {
    const WriteLong& request = driver.request().as<WriteLong>();
    if (driver.progress.moved == request.count)
        return driver.finish(success);
    // One sector a packet keeps the count true when one fails.
    const Run run = next_run(driver);
    if (run.count == 0)
        return driver.finish(DeviceError::sector_not_found);
    const usize size = sector_size(request.mode);
    const Bytes data = request.mode == WriteMode::zeros
                           ? mode_0_sector(driver, run.sector)
                           : Bytes(request.buffer + driver.progress.moved * size, size);
    const bool verify = request.header.command == RequestCode::write_long_verify;
    const mmc::Opcode opcode = verify ? mmc::write_and_verify_code : mmc::write_10_code;

    driver.drive.head = run.sector;
    driver.disc.changes++; // whatever anyone has cached of this disc is now stale
    driver.send(
        {mmc::with_address(opcode, run.sector, 1), data, PacketCommand::Flow::to_drive},
        [](Driver& d) {
            d.progress.moved++;
            write_next(d);
        },
        [](Driver& d) {
            const bool read_fault =
                to_device_error(d.last_command().sense) == DeviceError::read_fault;
            read_fault ? d.finish(DeviceError::write_fault) : Driver::fail(d);
        });
}

void choose_sector_format(Driver& driver) {
    using Page = mmc::WriteParameters;
    constexpr Page::BlockType by_mode[] = {Page::raw, Page::mode_1, Page::mode_2_form_1,
                                           Page::mode_2};
    Page page{};
    page.prepare_to_select();
    page.track_mode = Page::data_track;
    page.block_type = by_mode[static_cast<u8>(driver.request().as<WriteLong>().mode)];
    copy_bytes(driver.scratch(), bytes_of(page));
    driver.send(
        {Page::select(), driver.scratch().first(sizeof page), PacketCommand::Flow::to_drive},
        write_next);
}

} // namespace

void write_long(Driver& driver) {
    const WriteLong& request = driver.request().as<WriteLong>();
    if (request.addressing > Addressing::red_book || request.mode > WriteMode::mode_2_form_2)
        return Driver::unknown(driver);
    when_head_is_free(driver, choose_sector_format);
}

void output_flush(Driver& driver) {
    driver.ask({{mmc::synchronize_cache_code}}, 0, Driver::succeed);
}

} // namespace cdrom
