#include "kernel/gdt.h"

#include "kernel/address.h"

namespace gdt {

TaskState main_state;
TaskState double_fault_state;

namespace {

// Descriptor bits 40 to 55, without the top of the limit that lies among them.
constexpr u16 flat_code = 0xC09A; // 4 KiB units, 32-bit, present, ring 0, execute and read
constexpr u16 flat_data = 0xC092; // the same, but read and write
constexpr u16 task_state = 0x0089;
constexpr u32 whole_memory = 0xFFFFF;

u64 table[5];

void define(Selector selector, u64 base, u64 limit, u64 kind) {
    table[selector / sizeof table[0]] = (limit & 0xFFFF) | (base & 0xFFFFFF) << 16 | kind << 40 |
                                        (limit >> 16) << 48 | (base >> 24) << 56;
}

} // namespace

void initialize() {
    main_state.port_map_offset = sizeof(TaskState); // no map: only ring 0 may touch ports
    define(kernel_code, 0, whole_memory, flat_code);
    define(kernel_data, 0, whole_memory, flat_data);
    define(main_task, address_of(&main_state), sizeof(TaskState) - 1, task_state);
    define(double_fault_task, address_of(&double_fault_state), sizeof(TaskState) - 1, task_state);

    const TablePointer pointer{sizeof table - 1, table};
    asm volatile("lgdt %0; ljmp %1, $1f; 1:" : : "m"(pointer), "i"(kernel_code) : "memory");
    asm volatile("mov %0, %%ds; mov %0, %%es; mov %0, %%fs; mov %0, %%gs; mov %0, %%ss"
                 :
                 : "r"(u32{kernel_data}));
    asm volatile("ltr %0" : : "r"(u16{main_task}));
}

} // namespace gdt
