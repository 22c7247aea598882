#include "kernel/pit.h"

#include "kernel/cpu.h"
#include "kernel/irq.h"
#include "kernel/pic.h"
#include "kernel/timer.h"

namespace pit {

namespace {

constexpr u8 irq_line = 0;
constexpr u16 counter_port = 0x40;
constexpr u16 control_port = 0x43;
constexpr u8 rate_generator = 0x34; // counter 0, low byte then high, mode 2, binary
constexpr u8 latch_counter = 0x00;

constexpr u32 input_hertz = 1'193'182;
constexpr u32 tick_microseconds = timers::tick_length * 1000;
constexpr u32 divisor = (input_hertz * timers::tick_length + 500) / 1000;

} // namespace

void initialize() {
    pc_ports.out8(control_port, rate_generator);
    pc_ports.out8(counter_port, divisor & 0xFF);
    pc_ports.out8(counter_port, divisor >> 8);
    irq::attach(irq_line, "timer", [](void*) { timers::tick(); });
}

u64 microseconds() {
    static u64 latest = 0;
    const InterruptLock lock;
    pc_ports.out8(control_port, latch_counter);
    u32 remaining = pc_ports.in8(counter_port);
    remaining |= pc_ports.in8(counter_port) << 8;
    u64 time = timers::now() * 1000 + (divisor - remaining) * tick_microseconds / divisor;
    // The counter may have started over while its interrupt still waits for us.
    if (remaining > divisor / 2 && (pc_pic.requested() & 1 << irq_line) != 0)
        time += tick_microseconds;
    latest = max(latest, time);
    return latest;
}

} // namespace pit
