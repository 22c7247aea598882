// Time since boot, and timers that the PIT's tick fires. Every deadline in the kernel is built on
// these.
#pragma once

#include "kernel/lib/types.h"

using Milliseconds = u64;

namespace timers {

inline constexpr Milliseconds tick_length = 4;

Milliseconds now();
// The PIT's interrupt handler: moves the clock on and fires the timers that are due.
void tick();

} // namespace timers

class Timer : Pinned {
public:
    // Runs at interrupt time.
    using Handler = void (*)(void* context);

    constexpr Timer(Handler handler, void* context) : handler_(handler), context_(context) {}
    ~Timer() { stop(); }

    // Fires once, no sooner than `delay` from now; 0 means the next tick. Replaces an earlier
    // start.
    void start(Milliseconds delay);
    void stop();

private:
    friend void timers::tick();

    Handler handler_;
    void* context_;
    Milliseconds due_ = 0;
    Timer* next_ = nullptr;
};

// Makes a Timer or IRQ handler of a member function: Timer{call<&Channel::on_timer>, this}.
template <class Object>
Object* owner_of(void (Object::*)());

template <auto method>
void call(void* object) {
    (static_cast<decltype(owner_of(method))>(object)->*method)();
}
