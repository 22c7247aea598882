#include "kernel/cpu.h"

namespace cpu {

bool interrupts_enabled() {
    constexpr u32 interrupt_flag = 1 << 9;
    u32 flags;
    asm volatile("pushf; pop %0" : "=r"(flags));
    return (flags & interrupt_flag) != 0;
}

void enable_interrupts() {
    asm volatile("sti" ::: "memory");
}

void disable_interrupts() {
    asm volatile("cli" ::: "memory");
}

void wait_for_interrupt() {
    // STI takes effect one instruction late, so no interrupt can come between it and the HLT.
    asm volatile("sti; hlt; cli" ::: "memory");
}

void halt_forever() {
    while (true)
        asm volatile("cli; hlt");
}

} // namespace cpu
