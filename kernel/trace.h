// Trace points. Each layer of the I/O path records what it does here; while tracing is off, a
// point costs one test of a flag.
#pragma once

#include "kernel/lib/span.h"

namespace trace {

// The comments name the two numbers, and then the bytes.
enum class Point : u8 {
    look_up,      // ; the end of the path
    file_read,    // offset (low 32 bits), bytes
    disc_read,    // sector, bytes
    cache_hit,    // sector, count
    cache_miss,   // sector, count
    read_ahead,   // sector, count
    strategy,     // request, device; a Queued
    request_done, // request, device; the request's header
    packet,       // base port, bytes; the packet
    packet_done,  // base port, bytes moved; the outcome and the sense
    disk_read,    // base port, count; the sector
    disk_write,   // base port, count; the sector
    disk_flush,   // base port
    disk_done,    // base port, outcome
    data_block,   // base port, bytes
    port_in,      // port, value; which ide::Wire
    port_out,     // port, value; which ide::Wire
    irq,          // line
    eoi,          // line
    deadline,     // base port
    reset,        // base port
    fault,        // ; what was done
    sleep,        // key
    wake,         // key, task
};

struct Event {
    static constexpr u8 no_irq = 0xFF;

    u64 microseconds;
    const char* source; // the file that the point stands in
    u32 task;           // the one that was running; 0 for the idle loop
    u32 first;
    u32 second;
    Point point;
    u8 irq; // the line whose handler was running
    u8 size;
    u8 bytes[37];

    ConstBytes detail() const { return {bytes, size}; }
};

inline bool enabled = false;

// Records into `buffer` until stop(). When it is full, later events are only counted.
// An `observer` sees each event as it happens, with interrupts off.
void start(Span<Event> buffer, void (*observer)(const Event&) = nullptr);
void stop();
Span<const Event> events();
u32 dropped();

void append(Point point, u32 first, u32 second, ConstBytes detail, const char* source);
inline void record(Point point, u32 first = 0, u32 second = 0, ConstBytes detail = {},
                   const char* source = __builtin_FILE()) {
    if (enabled) [[unlikely]]
        append(point, first, second, detail, source);
}

} // namespace trace
