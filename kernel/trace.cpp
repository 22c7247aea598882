#include "kernel/trace.h"

#include "kernel/cpu.h"
#include "kernel/pit.h"
#include "kernel/task.h"

namespace trace {

namespace {

constexpr u8 timer_line = 0;

Span<Event> storage;
usize recorded = 0;
u32 lost = 0;
u8 irq_in_hand = Event::no_irq;
void (*watcher)(const Event&) = nullptr;

} // namespace

void start(Span<Event> buffer, void (*observer)(const Event&)) {
    const InterruptLock lock;
    storage = buffer;
    watcher = observer;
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

void append(Point point, u32 first, u32 second, ConstBytes detail, const char* source) {
    const InterruptLock lock;
    if (point == Point::irq)
        irq_in_hand = first;
    const u8 irq = point == Point::eoi ? replace(irq_in_hand, Event::no_irq) : irq_in_hand;
    if ((point == Point::irq || point == Point::eoi) && irq == timer_line)
        return; // ticks would fill the buffer while the user is still typing
    if (recorded == storage.size() && watcher == nullptr) {
        lost++;
        return;
    }

    Event event{pit::microseconds(), source, tasks::current(), first, second, point, irq};
    event.size = min(detail.size(), sizeof event.bytes);
    copy_bytes(event.bytes, detail.first(event.size));
    if (recorded < storage.size())
        storage[recorded++] = event;
    else
        lost++;
    if (watcher != nullptr) {
        enabled = false; // what the observer itself does is no event
        watcher(event);
        enabled = true;
    }
}

} // namespace trace
