// INT 21h's date and time, which are the clock device's.
#include "dos/service.h"
#include "drivers/character/requests.h"
#include "kernel/lib/calendar.h"

namespace dos {

namespace {

using character::ClockRecord;

Result<void> get_date(Computer& pc) {
    const u32 days = TRY(character::read_clock()).days;
    const calendar::Date date = calendar::date_after(days);
    pc.cpu.cx = date.year;
    pc.cpu.dh = date.month;
    pc.cpu.dl = date.day;
    pc.cpu.al = calendar::weekday_after(days);
    return {};
}

Result<void> get_time(Computer& pc) {
    const ClockRecord now = TRY(character::read_clock());
    pc.cpu.ch = now.hour;
    pc.cpu.cl = now.minute;
    pc.cpu.dh = now.second;
    pc.cpu.dl = now.hundredths;
    pc.cpu.al = 0;
    return {};
}

Result<void> set_if_valid(Computer& pc, bool valid, ClockRecord record) {
    pc.cpu.al = valid && character::set_clock(record) ? 0 : 0xFF;
    pc.bios.clock.follow_time_of_day();
    return {};
}

Result<void> set_date(Computer& pc) {
    const calendar::Date date{pc.cpu.cx, pc.cpu.dh, pc.cpu.dl};
    ClockRecord record = TRY(character::read_clock());
    const bool valid = calendar::is_valid(date);
    if (valid)
        record.days = calendar::days_until(date);
    return set_if_valid(pc, valid, record);
}

Result<void> set_time(Computer& pc) {
    const ClockRecord record{TRY(character::read_clock()).days, pc.cpu.cl, pc.cpu.ch, pc.cpu.dl,
                             pc.cpu.dh};
    return set_if_valid(pc, record.is_valid(), record);
}

constexpr Service services[] = {
    {0x21, 0x2A, get_date}, {0x21, 0x2B, set_date}, {0x21, 0x2C, get_time}, {0x21, 0x2D, set_time}};
const ServiceTable table{services};

} // namespace

} // namespace dos
