// Time as a program sees it: the tick count, the 8254 with IRQ 0, and the CMOS clock.
#pragma once

#include "dos/bios/counter.h"
#include "dos/bios/interrupts.h"

namespace dos::bios {

constexpr u8 to_bcd(u32 value) {
    return value / 10 * 16 + value % 10;
}
constexpr u32 from_bcd(u8 value) {
    return value / 16 * 10 + value % 16;
}

class Clock : Pinned {
public:
    static constexpr u8 counter_count = 3;

    Clock(Memory& memory, InterruptController& interrupts)
        : memory_(memory), interrupts_(interrupts) {}
    void power_on();
    // Sets the tick count from the clock device.
    void follow_time_of_day();
    // Brings the tick count up to date, whether or not the program lets the timer interrupt.
    // True if it has changed.
    bool advance();

    // Pulses of the 8254's clock since power_on().
    u64 now() const;
    void control_counters(u8 word);
    Counter counters[counter_count];

    void select_cmos(u8 index) { cmos_index_ = index % sizeof cmos_; }
    u8 read_cmos();
    void write_cmos(u8 value) { cmos_[cmos_index_] = value; }

private:
    Memory& memory_;
    InterruptController& interrupts_;
    u64 origin_ = 0; // microseconds
    u64 ticks_counted_ = 0;
    u8 cmos_[128]{};
    u8 cmos_index_ = 0;
    u32 second_announced_ = 0;
};

} // namespace dos::bios
