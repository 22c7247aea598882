// One counter of a program's own 8254. Nothing ticks: its value is worked out from the time, which
// is given in pulses of the chip's clock.
#pragma once

#include "kernel/lib/types.h"

namespace dos::bios {

class Counter {
public:
    static constexpr u32 hertz = 1'193'182;
    static constexpr u32 longest_period = 0x10000;

    void control(u8 word, u64 now);
    void write(u8 byte, u64 now);
    u8 read(u64 now);
    void latch(u64 now);
    void latch_status(u64 now);
    void restart(u64 now) { started_ = now; }

    bool output(u64 now) const;
    // How often the output has risen since the last call.
    u32 take_edges(u64 now);

private:
    enum Access : u8 { latch_command, low_only, high_only, low_then_high };
    enum Mode : u8 { rate_generator = 2, square_wave = 3 };

    u16 value(u64 now) const;
    bool repeats() const { return mode_ == rate_generator || mode_ == square_wave; }

    u8 access_ = low_then_high;
    u8 mode_ = square_wave;
    u32 period_ = longest_period;
    u64 started_ = 0;
    u64 edges_taken_until_ = 0;
    u8 low_byte_ = 0;
    bool writes_high_next_ = false;
    bool reads_high_next_ = false;
    bool latched_ = false;
    u16 latch_ = 0;
    u8 status_ = 0; // 0 unless it is latched
};

} // namespace dos::bios
