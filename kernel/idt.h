// The interrupt descriptor table: every exception and IRQ enters the kernel through here.
#pragma once

#include "kernel/lib/types.h"

// The stack as kernel/vectors.asm leaves it.
struct Registers {
    u32 edi, esi, ebp, esp, ebx, edx, ecx, eax; // PUSHAD
    u32 vector, error_code;
    u32 eip, cs, eflags; // pushed by the CPU
};

namespace idt {

void initialize();
// A descriptor for ring 0 code that runs with interrupts off.
u64 interrupt_gate_to(u32 address);

} // namespace idt
