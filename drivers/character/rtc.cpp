#include "drivers/character/rtc.h"

#include "kernel/lib/calendar.h"

namespace character::rtc {
namespace {

constexpr u16 index_port = 0x70;
constexpr u16 data_port = 0x71;
constexpr u32 noon = 12;
constexpr u32 max_polls = 20'000; // an update takes 2 ms

class Chip {
public:
    explicit Chip(Ports& ports) : ports_(ports), mode(get(Register::status_b)) {}

    u8 get(Register index) {
        ports_.out8(index_port, index);
        return ports_.in8(data_port);
    }
    void set(Register index, u8 value) {
        ports_.out8(index_port, index);
        ports_.out8(data_port, value);
    }
    u32 number(Register index) { return decode(get(index)); }
    void set_number(Register index, u32 value, u8 flag = 0) {
        set(index, flag | ((mode & binary_mode) != 0 ? value : value / 10 * 16 + value % 10));
    }

    u32 hour() {
        const u8 raw = get(Register::hour);
        if ((mode & all_24_hours) != 0)
            return decode(raw);
        return decode(raw & ~after_noon) % noon + ((raw & after_noon) != 0 ? noon : 0);
    }
    void set_hour(u32 value) {
        if ((mode & all_24_hours) != 0)
            return set_number(Register::hour, value);
        set_number(Register::hour, (value + noon - 1) % noon + 1, value >= noon ? after_noon : 0);
    }

private:
    u32 decode(u8 raw) const { return (mode & binary_mode) != 0 ? raw : raw / 16 * 10 + raw % 16; }

    Ports& ports_;

public:
    const u8 mode;
};

} // namespace

Result<u32> read(Ports& ports) {
    constexpr Error unset{Errc::device_fault, "the real-time clock holds no date"};
    Chip chip(ports);
    for (u32 polls = 0; (chip.get(Register::status_a) & update_in_progress) != 0; polls++)
        if (polls == max_polls)
            return unset;
    const u32 seconds = chip.number(Register::second);
    const u32 time =
        chip.hour() * seconds_in_hour + chip.number(Register::minute) * seconds_in_minute + seconds;
    calendar::Date date{1900 + chip.number(Register::year), chip.number(Register::month),
                        chip.number(Register::day)};
    if (date.year < calendar::first_year || chip.number(Register::century) == 20)
        date.year += 100;
    // An emulator may be held up for longer than the chip's promise lasts.
    if (!calendar::is_valid(date) || time >= seconds_in_day ||
        chip.number(Register::second) < seconds)
        return unset;
    return calendar::days_until(date) * seconds_in_day + time;
}

void write(Ports& ports, u32 time) {
    const calendar::Date date = calendar::date_after(time / seconds_in_day);
    Chip chip(ports);
    chip.set(Register::status_b, chip.mode | hold_updates);
    chip.set_number(Register::second, time % seconds_in_minute);
    chip.set_number(Register::minute, time % seconds_in_hour / seconds_in_minute);
    chip.set_hour(time % seconds_in_day / seconds_in_hour);
    chip.set_number(Register::weekday, calendar::weekday_after(time / seconds_in_day) + 1);
    chip.set_number(Register::day, date.day);
    chip.set_number(Register::month, date.month);
    chip.set_number(Register::year, date.year % 100);
    chip.set_number(Register::century, date.year / 100);
    chip.set(Register::status_b, chip.mode & ~hold_updates);
}

} // namespace character::rtc
