#include "fs/iso9660/dates.h"

namespace iso9660 {
namespace {

// 9.1.5: zones run from 12 hours west to 13 east; the Line Islands have since moved to 14.
i16 zone_minutes(i8 quarter_hours) {
    constexpr int westmost = -12 * 4;
    constexpr int eastmost = 14 * 4;
    const bool possible = quarter_hours >= westmost && quarter_hours <= eastmost;
    return static_cast<i16>(possible ? quarter_hours * 15 : 0);
}

fs::DateTime checked(const fs::DateTime& time) {
    const bool possible = time.month >= 1 && time.month <= 12 && time.day >= 1 && time.day <= 31 &&
                          time.hour < 24 && time.minute < 60 && time.second <= 60;
    return possible ? time : fs::DateTime{};
}

} // namespace

fs::DateTime decode(const ShortDate& date) {
    return checked({static_cast<u16>(1900 + date.years_since_1900), date.month, date.day, date.hour,
                    date.minute, date.second, zone_minutes(date.quarter_hours_east)});
}

fs::DateTime decode(const LongDate& date) {
    u8 pairs[7]; // the hundredths are dropped
    for (usize i = 0; i < sizeof pairs; i++) {
        const char tens = date.digits[2 * i];
        const char units = date.digits[2 * i + 1];
        if (!is_digit(tens) || !is_digit(units))
            return {};
        pairs[i] = static_cast<u8>((tens - '0') * 10 + units - '0');
    }
    return checked({static_cast<u16>(pairs[0] * 100 + pairs[1]), pairs[2], pairs[3], pairs[4],
                    pairs[5], pairs[6], zone_minutes(date.quarter_hours_east)});
}

fs::DateTime recorded_time(const Medium& medium, const RecordHeader& header) {
    fs::DateTime time = decode(header.recorded);
    if (medium.high_sierra)
        time.minutes_east = 0; // that byte is not a zone there
    return time;
}

} // namespace iso9660
