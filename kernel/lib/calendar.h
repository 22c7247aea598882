// The Gregorian calendar, counted as DOS counts it: in days since 1 January 1980.
#pragma once

#include "kernel/lib/types.h"

namespace calendar {

inline constexpr u32 first_year = 1980;
inline constexpr u32 last_year = 2099; // DOS's limit
inline constexpr u32 months_in_year = 12;

struct Date {
    u32 year = first_year;
    u32 month = 1;
    u32 day = 1;
};

constexpr u32 days_in_year(u32 year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 366 : 365;
}

constexpr u32 days_in_month(u32 year, u32 month) {
    if (month == 2)
        return days_in_year(year) == 366 ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

constexpr bool is_valid(Date date) {
    return date.year >= first_year && date.year <= last_year && date.month >= 1 &&
           date.month <= months_in_year && date.day >= 1 &&
           date.day <= days_in_month(date.year, date.month);
}

constexpr u32 days_until(Date date) {
    u32 days = date.day - 1;
    for (u32 year = first_year; year < date.year; year++)
        days += days_in_year(year);
    for (u32 month = 1; month < date.month; month++)
        days += days_in_month(date.year, month);
    return days;
}

constexpr Date date_after(u32 days) {
    Date date;
    while (days >= days_in_year(date.year))
        days -= days_in_year(date.year++);
    while (days >= days_in_month(date.year, date.month))
        days -= days_in_month(date.year, date.month++);
    date.day += days;
    return date;
}

// 0 is Sunday. The count began on a Tuesday.
constexpr u32 weekday_after(u32 days) {
    return (days + 2) % 7;
}

} // namespace calendar
