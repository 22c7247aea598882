#include "kernel/timer.h"

#include "kernel/cpu.h"

namespace {

// Both belong to the tick, so change them only with interrupts off.
Milliseconds elapsed = 0;
Timer* running = nullptr; // soonest first

} // namespace

// A 64-bit load takes two instructions, and a tick may come between them. Reading until two agree
// is much cheaper than turning interrupts off.
Milliseconds timers::now() {
    const volatile Milliseconds& clock = elapsed;
    while (true)
        if (const Milliseconds time = clock; time == clock)
            return time;
}

void timers::tick() {
    elapsed += tick_length;
    while (running != nullptr && running->due_ < elapsed) {
        Timer* due = replace(running, running->next_);
        due->handler_(due->context_);
    }
}

void Timer::start(Milliseconds delay) {
    const InterruptLock lock;
    stop();
    // The present tick may be almost over, so it does not count toward the delay.
    due_ = elapsed + (delay == 0 ? 0 : delay + timers::tick_length - 1);
    Timer** place = &running;
    while (*place != nullptr && (*place)->due_ <= due_)
        place = &(*place)->next_;
    next_ = replace(*place, this);
}

void Timer::stop() {
    const InterruptLock lock;
    for (Timer** place = &running; *place != nullptr; place = &(*place)->next_) {
        if (*place == this) {
            *place = next_;
            return;
        }
    }
}
