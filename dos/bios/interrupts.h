// A program's own master 8259A, with fixed priorities. Only the timer and the keyboard are wired.
#pragma once

#include "dos/monitor/monitor.h"

namespace dos::bios {

class InterruptController : Pinned {
public:
    explicit InterruptController(Monitor& pc) : pc_(pc) {}

    // `times` is for a source that is faster than the kernel's tick.
    void request(u8 line, u8 times = 1);
    bool is_busy(u8 line) const { return ((requested() | in_service_) & 1 << line) != 0; }
    void end_of_interrupt();

    u8 read_status() const { return shows_in_service_ ? in_service_ : requested(); }
    void write_command(u8 command);
    u8 read_mask() const { return mask_; }
    void write_mask(u8 mask);

private:
    static constexpr u8 wired_lines = 2;

    u8 requested() const { return (due_[0] != 0 ? 1 : 0) | (due_[1] != 0 ? 2 : 0); }
    void deliver();

    Monitor& pc_;
    u8 due_[wired_lines]{};
    u8 in_service_ = 0;
    u8 mask_ = 0xB8; // as an AT's BIOS leaves it
    u8 setup_words_left_ = 0;
    bool shows_in_service_ = false;
};

} // namespace dos::bios
