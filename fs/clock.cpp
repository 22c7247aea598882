#include "fs/clock.h"

#include "drivers/character/requests.h"
#include "kernel/lib/calendar.h"

namespace fs {

DateTime now() {
    Result<character::ClockRecord> answer = character::read_clock();
    const character::ClockRecord record = answer ? *answer : character::ClockRecord{};
    const calendar::Date date = calendar::date_after(record.days);
    return {static_cast<u16>(date.year),
            static_cast<u8>(date.month),
            static_cast<u8>(date.day),
            record.hour,
            record.minute,
            record.second};
}

} // namespace fs
