// Keeping interrupt handlers out. There is one CPU, so this is the only lock that they need.
#pragma once

#include "kernel/lib/types.h"

namespace cpu {

bool interrupts_enabled();
void enable_interrupts();
void disable_interrupts();
// Halts until an interrupt has been handled. Interrupts are off before and after.
void wait_for_interrupt();
[[noreturn]] void halt_forever();

} // namespace cpu

class [[nodiscard]] InterruptLock : Pinned {
public:
    InterruptLock() : were_enabled_(cpu::interrupts_enabled()) { cpu::disable_interrupts(); }
    ~InterruptLock() {
        if (were_enabled_)
            cpu::enable_interrupts();
    }

private:
    bool were_enabled_;
};
