// The global descriptor table: flat segments, and the two task states that a double fault needs.
#pragma once

#include "kernel/lib/types.h"

namespace gdt {

enum Selector : u16 {
    kernel_code = 0x08,
    kernel_data = 0x10,
    main_task = 0x18,
    double_fault_task = 0x20,
};

// Intel SDM volume 3, "32-Bit Task-State Segment".
struct TaskState {
    u32 previous, esp0, ss0, unused_stacks[4];
    u32 cr3, eip, eflags;
    u32 eax, ecx, edx, ebx, esp, ebp, esi, edi;
    u32 es, cs, ss, ds, fs, gs, ldt;
    u16 trap, port_map_offset;
};
static_assert(sizeof(TaskState) == 104);

// What LGDT and LIDT take.
struct [[gnu::packed]] TablePointer {
    u16 limit;
    const void* base;
};

// The CPU saves the running code's registers in the first when it switches to the second.
extern TaskState main_state;
extern TaskState double_fault_state;

void initialize();

} // namespace gdt
