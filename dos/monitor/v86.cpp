#include "dos/monitor/v86.h"

#include "kernel/address.h"
#include "kernel/cpu.h"
#include "kernel/gdt.h"
#include "kernel/idt.h"
#include "kernel/irq.h"
#include "kernel/paging.h"
#include "kernel/pic.h"

namespace dos {

struct Frame {
    GeneralRegisters general;
    u32 vector, error_code;
    u32 eip, cs, eflags, esp, ss, es, ds, fs, gs; // pushed by the processor
};

constexpr u32 vector_count = Pic::first_vector + irq::line_count;

extern "C" {
Frame v86_frame;
extern const u32 v86_traps[vector_count];
extern u8 kernel_start[], kernel_end[];
void enter_v86(u32 page_directory, const gdt::TablePointer* idt);
}

namespace {

using memory::page_size;

constexpr usize entries_per_table = 1024;
constexpr u32 kernel_page = 0x3;  // present, writable
constexpr u32 program_page = 0x7; // and open to ring 3
constexpr u32 page_fault = 14;

// The flags that a program really has: the arithmetic ones, trap, direction, AC and ID. With an
// I/O privilege level of 0, every instruction that touches the others traps.
constexpr u32 real_flags = 0x00240DD5;
constexpr u32 v86_mode = 1 << 17;

u64 gates[vector_count];
const gdt::TablePointer our_idt{sizeof gates - 1, gates};

void prepare_processor() {
    for (u32 vector = 0; vector < vector_count; vector++)
        gates[vector] = idt::interrupt_gate_to(v86_traps[vector]);
    gdt::main_state.ss0 = gdt::kernel_data;
    gdt::main_state.esp0 = address_of(&v86_frame + 1);

    // The kernel never uses the floating-point unit, so programs may.
    constexpr u32 cr0_emulate_or_trap = 0x0C;
    constexpr u32 cr0_errors_as_exceptions = 0x20;
    u32 cr0;
    asm volatile("mov %%cr0, %0" : "=r"(cr0));
    asm volatile("mov %0, %%cr0" : : "r"((cr0 & ~cr0_emulate_or_trap) | cr0_errors_as_exceptions));
}

void load_frame(const Cpu& cpu) {
    const u32 flags = (cpu.flags & real_flags) | v86_mode | interrupt_flag | always_set_flag;
    v86_frame = {cpu, 0, 0, cpu.ip, cpu.cs, flags, cpu.esp, cpu.ss, cpu.es, cpu.ds, cpu.fs, cpu.gs};
}

void store_frame(Cpu& cpu) {
    const Frame& frame = v86_frame;
    static_cast<GeneralRegisters&>(cpu) = frame.general;
    cpu.esp = frame.esp;
    cpu.flags = (cpu.flags & ~real_flags) | (frame.eflags & real_flags);
    cpu.jump(far(frame.cs, frame.eip));
    cpu.ss = frame.ss;
    cpu.es = frame.es;
    cpu.ds = frame.ds;
    cpu.fs = frame.fs;
    cpu.gs = frame.gs;
}

} // namespace

V86::~V86() {
    if (directory_ != nullptr)
        memory::free_pages(directory_, 2);
}

// Beside the program's pages, only the kernel's image is mapped, and only for ring 0.
Result<void> V86::build_page_tables() {
    directory_ = static_cast<u32*>(memory::allocate_pages(2));
    if (directory_ == nullptr)
        return out_of_memory;
    fill_bytes({reinterpret_cast<u8*>(directory_), 2 * page_size}, 0);
    const Span<u32> table(directory_ + entries_per_table, entries_per_table);
    directory_[0] = address_of(table.data()) | program_page;
    for (u32 at = address_of(kernel_start); at < address_of(kernel_end); at += page_size)
        table[at / page_size] = at | kernel_page;
    prepare_processor();
    asm volatile("fninit; fnsave %0" : "=m"(floating_point_));
    return {};
}

Result<Trap> V86::run(Cpu& cpu, Memory& memory) {
    if (directory_ == nullptr)
        TRY(build_page_tables());
    const InterruptLock lock;
    load_frame(cpu);
    asm volatile("frstor %0" : : "m"(floating_point_));
    enter_v86(address_of(directory_), &our_idt);
    asm volatile("fnsave %0" : "=m"(floating_point_));
    store_frame(cpu);

    const bool was_irq = v86_frame.vector >= Pic::first_vector;
    if (was_irq)
        irq::dispatch(v86_frame.vector - Pic::first_vector);
    // QEMU checks no segment limits, so a 32-bit jump or address can get this far.
    if (v86_frame.eip != cpu.ip)
        return Trap{Trap::beyond_segment};
    if (was_irq)
        return Trap{Trap::none};
    if (v86_frame.vector != page_fault)
        return Trap{static_cast<Trap::Kind>(v86_frame.vector)};

    const u32 address = paging::fault_address();
    if (address >= address_of(kernel_start))
        return Trap{Trap::beyond_segment};
    const u8* page = memory.page(address / page_size);
    if (page == nullptr)
        return out_of_memory;
    directory_[entries_per_table + address / page_size] = address_of(page) | program_page;
    return Trap{Trap::none};
}

} // namespace dos
