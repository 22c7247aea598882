#include "kernel/trace.h"

#include "kernel/cpu.h"
#include "kernel/pit.h"
#include "kernel/task.h"

namespace trace {

namespace {

Span<Event> storage;
usize recorded = 0;
u32 lost = 0;

} // namespace

void start(Span<Event> buffer) {
    const InterruptLock lock;
    storage = buffer;
    recorded = 0;
    lost = 0;
    enabled = true;
}

void stop() {
    enabled = false;
}

Span<const Event> events() {
    return storage.first(recorded);
}

u32 dropped() {
    return lost;
}

void append(Point point, u32 first, u32 second) {
    constexpr u32 timer_line = 0;
    if ((point == Point::irq || point == Point::eoi) && first == timer_line)
        return; // ticks would fill the buffer while the user is still typing
    const InterruptLock lock;
    if (recorded == storage.size())
        lost++;
    else
        storage[recorded++] = {pit::microseconds(), tasks::current(), point, first, second};
}

} // namespace trace
