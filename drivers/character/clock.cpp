// CLOCK$. The PIT gives the fine time, and the RTC keeps it from drifting when ticks are lost.
#include "drivers/character/rtc.h"
#include "drivers/character/standard.h"
#include "kernel/lib/calendar.h"

namespace character {
namespace {

constexpr i64 one_second = 1000;
constexpr u32 one_hundredth = 10;
constexpr Error wrong_size{Errc::invalid_argument, "the clock's record has {} bytes",
                           sizeof(ClockRecord)};

class Clock final : public Driver {
public:
    explicit Clock(Ports& ports) : Driver("CLOCK$", ::DeviceHeader::is_clock), ports_(ports) {}

private:
    // Milliseconds since the start of 1980.
    i64 now() {
        const auto uptime = static_cast<i64>(timers::now());
        if (Result<u32> seconds = rtc::read(ports_)) {
            // Setting the RTC does not restart its second, so after that it may be one out.
            const i64 slack = was_set_ ? one_second : 0;
            const i64 earliest = *seconds * one_second - uptime;
            boot_time_ = min(max(boot_time_, earliest - slack), earliest + one_second - 1 + slack);
        }
        return boot_time_ + uptime;
    }

    Result<usize> read(Bytes out) override {
        if (out.size() < sizeof(ClockRecord))
            return wrong_size;
        const i64 time = now();
        const auto seconds = static_cast<u32>(time / one_second);
        ClockRecord record;
        record.days = seconds / rtc::seconds_in_day;
        record.hour = seconds % rtc::seconds_in_day / rtc::seconds_in_hour;
        record.minute = seconds % rtc::seconds_in_hour / rtc::seconds_in_minute;
        record.second = seconds % rtc::seconds_in_minute;
        record.hundredths = time % one_second / one_hundredth;
        copy_bytes(out, bytes_of(record));
        return sizeof record;
    }

    Result<usize> write(ConstBytes bytes) override {
        if (bytes.size() != sizeof(ClockRecord))
            return wrong_size;
        const auto& record = view_as<ClockRecord>(bytes);
        if (!record.is_valid() || !calendar::is_valid(calendar::date_after(record.days)))
            return Error{Errc::invalid_argument, "there is no such date or time"};
        const u32 seconds = record.days * rtc::seconds_in_day + record.hour * rtc::seconds_in_hour +
                            record.minute * rtc::seconds_in_minute + record.second;
        rtc::write(ports_, seconds);
        boot_time_ = seconds * one_second + i64{record.hundredths} * one_hundredth -
                     static_cast<i64>(timers::now());
        was_set_ = true;
        return sizeof record;
    }

    Ports& ports_;
    i64 boot_time_ = 0;
    bool was_set_ = false;
};

} // namespace

Result<Ref<Device>> make_clock(Ports& ports) {
    return Ref<Device>(TRY(make_ref<Clock>(ports)));
}

} // namespace character
