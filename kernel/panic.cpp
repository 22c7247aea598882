#include "kernel/panic.h"

#include "kernel/address.h"
#include "kernel/cpu.h"
#include "kernel/idt.h"
#include "kernel/lib/endian.h"
#include "kernel/paging.h"
#include "kernel/task.h"

// Made by tools/symbol-table.awk: in rising order, an address and then a terminated name.
extern "C" const u8 symbols_start[], symbols_end[];

namespace {

constexpr usize max_frames = 12; // what fits on the screen
Writer* output = nullptr;

// What every function pushes first, since the kernel is built with frame pointers.
struct Frame {
    u32 callers_frame;
    u32 return_address;
};

// `inside` is an address within the instruction; a return address may lie in the next function.
void print_location(Writer& out, u32 address, u32 inside) {
    StringView name = "?";
    u32 start = 0;
    for (const u8* entry = symbols_start; entry < symbols_end;) {
        const u32 candidate = view_as<Le32>({entry, sizeof(Le32)});
        if (candidate > inside)
            break;
        start = candidate;
        name = reinterpret_cast<const char*>(entry + sizeof(Le32));
        entry += sizeof(Le32) + name.size() + 1;
    }
    print(out, "  {:08x}  {}+{:x}\n", address, name, address - start);
}

void print_backtrace(Writer& out, const Registers& registers) {
    out.write("\nBacktrace:\n");
    print_location(out, registers.eip, registers.eip);
    u32 address = registers.ebp;
    for (usize depth = 1; depth < max_frames; depth++) {
        if (!paging::is_present(address) || !paging::is_present(address + sizeof(Frame) - 1))
            return;
        const Frame& frame = *static_cast<const Frame*>(pointer_at(address));
        if (frame.return_address == 0)
            return;
        print_location(out, frame.return_address, frame.return_address - 1);
        address = frame.callers_frame;
    }
}

void print_registers(Writer& out, const Registers& r) {
    print(out, "  EAX={:08x} EBX={:08x} ECX={:08x} EDX={:08x}\n", r.eax, r.ebx, r.ecx, r.edx);
    print(out, "  ESI={:08x} EDI={:08x} EBP={:08x} ESP={:08x}\n", r.esi, r.edi, r.ebp, r.esp);
    print(out, "  EIP={:08x} EFL={:08x} ERR={:08x} task {}\n", r.eip, r.eflags, r.error_code,
          tasks::current());
}

} // namespace

void set_panic_output(Writer& screen) {
    output = &screen;
}

void panic(StringView reason, const Registers& registers) {
    cpu::disable_interrupts();
    // Taking the writer away keeps a fault in here from starting over.
    if (Writer* out = replace(output, nullptr)) {
        constexpr StringView clear_to_red = "\x1b[0;1;37;41m\x1b[2J\x1b[H";
        print(*out, "{}\nKERNEL PANIC: {}\n\n", clear_to_red, reason);
        print_registers(*out, registers);
        print_backtrace(*out, registers);
        out->write("\nThe machine has stopped. `make debug` runs it under gdb.\x1b[0m\n");
    }
    cpu::halt_forever();
}

void panic(StringView reason) {
    Registers here{};
    asm volatile("" : "=a"(here.eax), "=b"(here.ebx), "=c"(here.ecx), "=d"(here.edx));
    asm volatile("" : "=S"(here.esi), "=D"(here.edi));
    asm volatile("mov %%ebp, %0; mov %%esp, %1" : "=m"(here.ebp), "=m"(here.esp));
    asm volatile("pushf; pop %0; 1: mov $1b, %1" : "=r"(here.eflags), "=r"(here.eip));
    panic(reason, here);
}

void check_failed(const char* condition, const char* file, int line) {
    Text<200> reason;
    print(reason, "{}:{}: CHECK({}) failed", file, line, condition);
    panic(reason);
}
