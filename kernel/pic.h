// The two cascaded Intel 8259A interrupt controllers. In a 16-bit value, bit N is IRQ N.
#pragma once

#include "kernel/ports.h"

class Pic {
public:
    static constexpr u8 first_vector = 32; // the CPU keeps 0 to 31 for its exceptions

    explicit constexpr Pic(Ports& ports) : ports_(ports) {}

    // Leaves every line masked but the cascade.
    void initialize();
    void mask(u8 line);
    void unmask(u8 line);
    void make_edge_triggered(u8 line);
    void end_of_interrupt(u8 line);
    // True if the request went away before the CPU took it. Such an interrupt is dealt with here.
    bool dismiss_if_spurious(u8 line);

    u16 masked();     // IMR
    u16 requested();  // IRR
    u16 in_service(); // ISR

private:
    void write_masks(u16 masks);
    u16 read_register(u8 ocw3);

    Ports& ports_;
};

extern Pic pc_pic;
