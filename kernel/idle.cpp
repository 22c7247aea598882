#include "kernel/idle.h"

#include "kernel/cpu.h"
#include "kernel/irq.h"
#include "kernel/lib/policy.h"

namespace idle {

namespace {
Policy staying_awake("stay-awake", "do not halt for the first tick of a wait for a drive");
}

void wait() {
    if (!replace(interrupt_due_soon, false) || !staying_awake)
        return cpu::wait_for_interrupt();
    const volatile u32& interrupts = irq::total;
    const u32 before = interrupts;
    cpu::enable_interrupts();
    while (interrupts == before) { // at the latest, the timer ends it
    }
    cpu::disable_interrupts();
}

} // namespace idle
