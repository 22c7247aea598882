// Runs real-mode code on the real processor, in virtual-8086 mode, up to its next trap.
//
// For that time the processor has a page directory and an IDT of ours, so the kernel needs to know
// nothing of this mode: whatever happens, run() simply returns.
#pragma once

#include "dos/monitor/memory.h"

namespace dos {

struct Trap {
    // The processor's exception numbers.
    enum Kind : u8 {
        divide_error = 0,
        single_step = 1,
        bound_exceeded = 5,
        invalid_opcode = 6,
        stack_fault = 12,
        protection_fault = 13,
        floating_point_error = 16,
        beyond_segment = 0xFE,
        none = 0xFF, // an IRQ or a missing page, which has been seen to
    };
    Kind kind;
};

class V86 : Pinned {
public:
    V86() = default;
    ~V86();
    Result<Trap> run(Cpu& cpu, Memory& memory);

private:
    Result<void> build_page_tables();

    u32* directory_ = nullptr; // and the one page table, in the page after it
    u8 floating_point_[108]{}; // as FNSAVE writes it
};

} // namespace dos
