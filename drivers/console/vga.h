// The VGA's 80 by 25 text screen.
#pragma once

#include "drivers/console/terminal.h"
#include "kernel/ports.h"

namespace console {

class Vga {
public:
    void initialize(Ports& ports) { ports_ = &ports; }
    // Makes the screen look like `terminal`, writing only the cells that differ.
    void show(const Terminal& terminal);

private:
    Ports* ports_ = nullptr;
    u32 shown_[rows][columns / 2]{}; // in pairs, which halves the accesses to video memory
    usize cursor_ = 0;
};

} // namespace console
