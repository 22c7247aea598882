#include "kernel/log.h"

#include "kernel/cpu.h"
#include "kernel/timer.h"

namespace kernel_log {

namespace {

struct Line {
    Milliseconds time = 0;
    Text<160> text;
};

constexpr u32 capacity = 64;
Line ring[capacity];
u32 written = 0;
u32 announced = 0;

// Copies the line out, because a handler may overwrite it while it is being printed.
bool take(u32& position, Line& line) {
    const InterruptLock lock;
    position = max(position, written - min(written, capacity));
    if (position == written)
        return false;
    line = ring[position++ % capacity];
    return true;
}

} // namespace

void append_line(StringView line) {
    const InterruptLock lock;
    ring[written++ % capacity] = {timers::now(), line};
}

void replay(Writer& out) {
    Line line;
    for (u32 position = 0; take(position, line);)
        print(out, "[{:5}.{:03}] {}\n", line.time / 1000, line.time % 1000, line.text);
}

void print_news(Writer& out) {
    Line line;
    while (take(announced, line))
        print(out, "{}\n", line.text);
}

} // namespace kernel_log
