#include "dos/bios/clock.h"

#include "dos/bios/data_area.h"
#include "drivers/character/requests.h"
#include "drivers/character/rtc.h"
#include "kernel/cpu.h"
#include "kernel/lib/calendar.h"
#include "kernel/pit.h"

namespace dos::bios {

namespace {

namespace rtc = character::rtc;

constexpr u8 timer_irq = 0;
constexpr u32 ticks_in_day = 0x1800B0;
constexpr u32 most_interrupts_at_once = 8;

} // namespace

void Clock::power_on() {
    origin_ = pit::microseconds();
    follow_time_of_day();
    cmos_[rtc::status_b] = rtc::all_24_hours; // and BCD
    cmos_[rtc::status_d] = rtc::battery_good;
    memory_.read(far(data_segment, data::memory_kib.offset),
                 Bytes(cmos_).subspan(rtc::base_memory, 2));
}

void Clock::follow_time_of_day() {
    Result<character::ClockRecord> time = character::read_clock();
    if (!time)
        return;
    const u64 seconds =
        time->hour * rtc::seconds_in_hour + time->minute * rtc::seconds_in_minute + time->second;
    const u64 hundredths = seconds * 100 + time->hundredths;
    data::ticks.set(memory_, hundredths * ticks_in_day / (u64{rtc::seconds_in_day} * 100));
    ticks_counted_ = now() / Counter::longest_period;
}

u64 Clock::now() const {
    constexpr u32 million = 1'000'000;
    const u64 elapsed = pit::microseconds() - origin_;
    return elapsed / million * Counter::hertz + elapsed % million * Counter::hertz / million;
}

bool Clock::advance() {
    const u64 time = now();
    if (const u32 edges = counters[0].take_edges(time))
        interrupts_.request(timer_irq, min(edges, most_interrupts_at_once));
    const u64 ticks = time / Counter::longest_period;
    if (ticks == ticks_counted_)
        return false;
    const u64 count = data::ticks.get(memory_) + ticks - replace(ticks_counted_, ticks);
    data::ticks.set(memory_, count % ticks_in_day);
    if (count >= ticks_in_day)
        data::midnight_passed.set(memory_, 1);
    return true;
}

void Clock::control_counters(u8 word) {
    constexpr u8 not_count = 0x20, not_status = 0x10;
    if (const u8 chosen = word >> 6; chosen < counter_count)
        return counters[chosen].control(word, now());
    for (u8 i = 0; i < counter_count; i++) { // the read-back command
        if ((word & 2 << i) != 0 && (word & not_count) == 0)
            counters[i].latch(now());
        if ((word & 2 << i) != 0 && (word & not_status) == 0)
            counters[i].latch_status(now());
    }
}

u8 Clock::read_cmos() {
    constexpr u8 usual_rates = 0x26;
    const InterruptLock lock;
    if (Result<u32> time = rtc::read(pc_ports)) {
        const u32 days = *time / rtc::seconds_in_day;
        const calendar::Date date = calendar::date_after(days);
        cmos_[rtc::second] = to_bcd(*time % rtc::seconds_in_minute);
        cmos_[rtc::minute] = to_bcd(*time % rtc::seconds_in_hour / rtc::seconds_in_minute);
        cmos_[rtc::hour] = to_bcd(*time % rtc::seconds_in_day / rtc::seconds_in_hour);
        cmos_[rtc::weekday] = calendar::weekday_after(days) + 1;
        cmos_[rtc::day] = to_bcd(date.day);
        cmos_[rtc::month] = to_bcd(date.month);
        cmos_[rtc::year] = to_bcd(date.year % 100);
        cmos_[rtc::century] = to_bcd(date.year / 100);
        // Programs wait for an update to begin, so one is seen in each second.
        if (cmos_index_ == rtc::status_a) {
            const bool begins = replace(second_announced_, *time) != *time;
            return usual_rates | (begins ? rtc::update_in_progress : 0);
        }
    }
    return cmos_[cmos_index_];
}

} // namespace dos::bios
