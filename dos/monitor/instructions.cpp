// The instructions that virtual-8086 mode leaves to the monitor.
#include "dos/monitor/monitor.h"

namespace dos {

namespace {

enum Opcode : u8 {
    two_byte = 0x0F,
    operand_size = 0x66,
    first_string_io = 0x6C,
    last_string_io = 0x6F,
    pushf = 0x9C,
    popf = 0x9D,
    int3 = 0xCC,
    int_n = 0xCD,
    into = 0xCE,
    iret = 0xCF,
    first_port_by_number = 0xE4, // IN AL, IN AX, OUT AL, OUT AX
    first_port_by_dx = 0xEC,
    hlt = 0xF4,
    cli = 0xFA,
    sti = 0xFB,
};

constexpr u16 max_instruction_length = 15;
constexpr u32 writable_flags = 0x00247FD5; // as on a 486 in real mode

bool is_prefix(u8 byte) {
    return StringView("\x26\x2E\x36\x3E\x64\x65\x66\x67\xF0\xF2\xF3")
        .contains(static_cast<char>(byte));
}

} // namespace

Result<void> Monitor::emulate_instruction() {
    u16 length = 0;
    const auto fetch = [&] { return memory.get<u8>(cpu.next_instruction() + length++); };
    bool wide = false;
    u8 opcode = fetch();
    for (; is_prefix(opcode) && length < max_instruction_length; opcode = fetch())
        wide |= opcode == operand_size;

    // The processor cannot trace an instruction that it has not carried out.
    const auto go_on = [&, traced = cpu.has(trap_flag)] {
        cpu.ip += length;
        return traced ? software_interrupt(Trap::single_step) : Result<void>{};
    };

    if ((opcode & ~3) == first_port_by_number || (opcode & ~3) == first_port_by_dx) {
        TRY(move_through_port(opcode, opcode < first_port_by_dx ? fetch() : cpu.dx, wide));
        return go_on();
    }
    if (opcode >= first_string_io && opcode <= last_string_io)
        return fault("unsupported block transfer through port {:X}h", cpu.dx);

    switch (opcode) {
    case cli:
    case sti:
        cpu.set(interrupt_flag, opcode == sti);
        break;
    case pushf:
        if (wide)
            push(cpu.flags >> 16);
        push(cpu.flags);
        break;
    case popf:
        load_flags(pop_operand(wide), wide);
        break;
    case iret:
        return_from_interrupt(wide);
        return {};
    case int_n:
    case int3:
    case into: {
        const u8 number = opcode == int_n ? fetch() : opcode == int3 ? 3 : 4;
        cpu.ip += length;
        return software_interrupt(number);
    }
    case hlt:
        return halt();
    case two_byte:
        return fault("privileged instruction 0F {:02X}: there is no protected mode here", fetch());
    default:
        return fault("general protection fault (opcode {:02X})", opcode);
    }
    return go_on();
}

Result<void> Monitor::software_interrupt(u8 number) {
    // An empty vector is served too, so that the call is named instead of jumping to 0000:0000.
    if (!has_handler(number))
        return serve_interrupt(number);
    enter_interrupt(number);
    return {};
}

Result<void> Monitor::halt() {
    const u32 entry = cpu.next_instruction().linear() - interrupt_service(0).linear();
    if (entry < far_service(0).offset)
        return serve_chained(entry);
    if (entry < return_point.offset) {
        cpu.ip = pop();
        cpu.cs = pop();
        return serve_far_call(entry - far_service(0).offset);
    }
    if (entry == return_point.offset) {
        returned_ = true;
        return {};
    }
    if (!cpu.has(interrupt_flag))
        return fault("HLT with interrupts off");
    cpu.ip++;
    while (pending_irqs_ == 0) {
        TRY(tasks::sleep_for(timers::tick_length));
        TRY(keep_time());
    }
    return {};
}

Result<void> Monitor::serve_chained(u8 number) {
    return_from_interrupt(false);
    const Cpu caller = cpu;
    const Result<void> served = serve_interrupt(number);
    if (!served) { // handlers that ran while it waited have overwritten the caller's frame
        cpu = caller;
        enter(interrupt_service(number));
    }
    return served;
}

// A wider access is taken a byte at a time, as the ISA bus would.
Result<void> Monitor::move_through_port(u8 opcode, u16 port, bool wide) {
    const bool is_out = (opcode & 2) != 0;
    const usize size = (opcode & 1) == 0 ? 1 : wide ? 4 : 2;
    for (u8& byte : bytes_of(cpu.eax).first(size)) {
        if (is_out)
            TRY(write_port(port++, byte));
        else
            byte = TRY(read_port(port++));
    }
    return {};
}

u32 Monitor::pop_operand(bool wide) {
    const u32 low = pop();
    return wide ? low | u32{pop()} << 16 : low;
}

void Monitor::load_flags(u32 value, bool wide) {
    const u32 changing = wide ? writable_flags : writable_flags & 0xFFFF;
    cpu.flags = (cpu.flags & ~changing) | (value & changing);
}

void Monitor::return_from_interrupt(bool wide) {
    cpu.ip = pop_operand(wide);
    cpu.cs = pop_operand(wide);
    load_flags(pop_operand(wide), wide);
}

} // namespace dos
