// Trace points. Each layer of the I/O path records what it does here; while tracing is off, a
// point costs one test of a flag.
#pragma once

#include "kernel/lib/span.h"

namespace trace {

// The comments name the two arguments.
enum class Point : u8 {
    file_read,    // offset (low 32 bits), bytes
    cache_hit,    // sector, count
    cache_miss,   // sector, count
    read_ahead,   // sector, count
    strategy,     // request address, command
    request_done, // request address, status
    packet,       // opcode, bytes
    packet_done,  // outcome, bytes moved
    disk_read,    // sector, count
    disk_write,   // sector, count
    disk_flush,   // base port
    disk_done,    // outcome
    data_block,   // base port, bytes
    irq,          // line
    eoi,          // line
    deadline,     // base port
    reset,        // base port
    sleep,        // key
    wake,         // key, task
};

struct Event {
    u64 microseconds;
    u32 task; // the one that was running; 0 for the idle loop
    Point point;
    u32 first;
    u32 second;
};

inline bool enabled = false;

// Records into `buffer` until stop(). When it is full, later events are only counted.
void start(Span<Event> buffer);
void stop();
Span<const Event> events();
u32 dropped();

void append(Point point, u32 first, u32 second);
inline void record(Point point, u32 first = 0, u32 second = 0) {
    if (enabled) [[unlikely]]
        append(point, first, second);
}

} // namespace trace
