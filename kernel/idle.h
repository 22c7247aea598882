// What the CPU does when no task can run: it halts. Policy: while a task waits for a drive, it
// first stays awake until the next interrupt, because an emulator is slow to wake a halted CPU.
// Either way it is the interrupt that ends the wait; no device is polled.
#pragma once

#include "kernel/lib/types.h"

namespace idle {

// Set by a task just before it sleeps, if the interrupt should come within microseconds.
inline bool interrupt_due_soon = false;

// Returns after an interrupt. Interrupts are off before and after.
void wait();

} // namespace idle
