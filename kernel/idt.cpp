#include "kernel/idt.h"

#include "kernel/address.h"
#include "kernel/gdt.h"
#include "kernel/irq.h"
#include "kernel/paging.h"
#include "kernel/panic.h"
#include "kernel/pic.h"
#include "kernel/task.h"

constexpr u32 vector_count = Pic::first_vector + irq::line_count;
extern "C" const u32 interrupt_vectors[vector_count];

namespace {

constexpr u32 double_fault = 8;
constexpr u32 page_fault = 14;
constexpr const char* exception_names[] = {
    "divide error",
    "debug trap",
    "non-maskable interrupt",
    "breakpoint",
    "overflow",
    "bound exceeded",
    "invalid opcode",
    "no floating point",
    "double fault",
    "coprocessor",
    "invalid TSS",
    "segment not present",
    "stack fault",
    "general protection",
    "page fault",
    "reserved",
    "floating-point error",
    "alignment check",
    "machine check",
};

constexpr u64 interrupt_gate = 0x8E; // present, ring 0; entering it turns interrupts off
constexpr u64 task_gate = 0x85;

u64 table[vector_count];
alignas(16) u8 double_fault_stack[8 * KiB];

constexpr u64 gate(u64 kind, u64 selector, u64 offset) {
    return (offset & 0xFFFF) | selector << 16 | kind << 40 | (offset >> 16) << 48;
}

[[noreturn]] void report_exception(const Registers& registers) {
    const Span names(exception_names, sizeof exception_names / sizeof exception_names[0]);
    Text<96> reason(registers.vector < names.size() ? names[registers.vector] : "exception");
    if (registers.vector == page_fault || registers.vector == double_fault) {
        const u32 address = paging::fault_address();
        print(reason, " at address {:08x}", address);
        if (tasks::is_stack_guard(address))
            reason.write(": stack overflow");
        else if (address < paging::first_mapped_address)
            reason.write(": null pointer");
    }
    panic(reason, registers);
}

// When a stack overflows, the CPU cannot even push the page fault. It then switches to this
// hardware task, which has a stack of its own.
[[noreturn]] void on_double_fault() {
    const gdt::TaskState& was = gdt::main_state;
    report_exception({was.edi, was.esi, was.ebp, was.esp, was.ebx, was.edx, was.ecx, was.eax,
                      double_fault, 0, was.eip, was.cs, was.eflags});
}

} // namespace

extern "C" void handle_interrupt(Registers& registers) {
    if (registers.vector >= Pic::first_vector)
        return irq::dispatch(registers.vector - Pic::first_vector);
    registers.esp = address_of(&registers + 1); // as it was before the exception
    report_exception(registers);
}

u64 idt::interrupt_gate_to(u32 address) {
    return gate(interrupt_gate, gdt::kernel_code, address);
}

void idt::initialize() {
    for (u32 vector = 0; vector < vector_count; vector++)
        table[vector] = interrupt_gate_to(interrupt_vectors[vector]);
    table[double_fault] = gate(task_gate, gdt::double_fault_task, 0);

    gdt::TaskState& state = gdt::double_fault_state;
    state.cr3 = paging::directory_address();
    state.eip = reinterpret_cast<u32>(on_double_fault);
    state.esp = address_of(double_fault_stack + sizeof double_fault_stack);
    state.cs = gdt::kernel_code;
    state.ds = state.es = state.ss = gdt::kernel_data;

    const gdt::TablePointer pointer{sizeof table - 1, table};
    asm volatile("lidt %0" : : "m"(pointer) : "memory");
}
