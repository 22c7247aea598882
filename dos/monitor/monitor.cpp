#include "dos/monitor/monitor.h"

namespace dos {

namespace {

constexpr u8 halt_opcode = 0xF4;
constexpr u8 first_irq_vector = 8;

// Turbo Pascal's CRT unit divides a count of loops by 55, which overflows on a processor faster
// than about 200 MHz ("Runtime error 200"). It gets the largest quotient instead.
bool finish_pascal_calibration(Cpu& cpu, const Memory& memory) {
    // NOT AX; NOT DX; MOV CX, 55; DIV CX
    constexpr StringView calibration{"\xF7\xD0\xF7\xD2\xB9\x37\x00\xF7\xF1", 9};
    const u16 after_division = cpu.ip + 2;
    u8 code[calibration.size()];
    memory.read(far(cpu.cs, after_division - sizeof code), code);
    if (StringView(Bytes(code)) != calibration)
        return false;
    cpu.ax = 0xFFFF;
    cpu.ip = after_division;
    return true;
}

} // namespace

void Monitor::install_rom() {
    u8 entries[rom_used];
    fill_bytes(entries, halt_opcode);
    memory.write(far(rom_segment, 0), entries);
}

Result<void> Monitor::run() {
    stopping_ = false;
    failed_at_ = {};
    while (!stopping_) {
        TRY(step());
        if (replace(returned_, false))
            return fault("a return from a call that nobody made");
    }
    return {};
}

Result<void> Monitor::call_far(FarPointer routine) {
    const FarPointer resume = cpu.next_instruction();
    push(return_point.segment);
    push(return_point.offset);
    cpu.jump(routine);
    TRY(run_until_return());
    cpu.jump(resume);
    return {};
}

Result<void> Monitor::call_interrupt(u8 number) {
    const FarPointer resume = cpu.next_instruction();
    cpu.jump(return_point);
    enter_interrupt(number);
    TRY(run_until_return());
    cpu.jump(resume);
    return {};
}

Result<void> Monitor::run_until_return() {
    if (nesting_ == max_nesting)
        return fault("services call back into the program more than {} deep", max_nesting);
    nesting_++;
    Result<void> result;
    while (result && !stopping_ && !replace(returned_, false))
        result = step();
    nesting_--;
    return result;
}

Result<void> Monitor::step() {
    const Result<void> result = run_to_next_trap();
    if (!result && failed_at_.is_null())
        failed_at_ = cpu.next_instruction();
    return result;
}

Result<void> Monitor::run_to_next_trap() {
    TRY(keep_time());
    if (pending_irqs_ != 0 && cpu.has(interrupt_flag)) {
        const int line = __builtin_ctz(pending_irqs_);
        pending_irqs_ &= ~(1 << line);
        if (vector(first_irq_vector + line).is_null())
            return fault("IRQ {} has an empty vector", line);
        enter_interrupt(first_irq_vector + line);
    }
    TRY(handle(TRY(v86_.run(cpu, memory))));
    if (memory.exhausted())
        return out_of_memory;
    return {};
}

// The real timer ends every run() of the processor, whatever the program does with its own flag.
Result<void> Monitor::keep_time() {
    TRY(tasks::checkpoint());
    if (replace(last_tick_, timers::now()) == timers::now())
        return {};
    return on_tick();
}

Result<void> Monitor::handle(Trap trap) {
    switch (trap.kind) {
    case Trap::none:
        return {};
    case Trap::protection_fault: {
        const Cpu before = cpu;
        const Result<void> result = emulate_instruction();
        if (!result)
            cpu = before;
        return result;
    }
    case Trap::divide_error:
        if (finish_pascal_calibration(cpu, memory))
            return {};
        return reflect(trap.kind, "divide overflow");
    case Trap::single_step:
        return software_interrupt(trap.kind);
    case Trap::bound_exceeded:
        return reflect(trap.kind, "BOUND range exceeded");
    case Trap::invalid_opcode:
        return reflect(trap.kind, "invalid opcode");
    case Trap::beyond_segment:
        return fault("an address beyond the end of its segment");
    case Trap::stack_fault:
        return fault("stack fault");
    case Trap::floating_point_error:
        return fault("floating-point error");
    }
    return fault("processor exception {}", static_cast<u8>(trap.kind));
}

// A program may have a handler of its own for these.
Result<void> Monitor::reflect(u8 number, StringView what) {
    if (!has_handler(number))
        return fault("{}", what);
    enter_interrupt(number);
    return {};
}

void Monitor::enter(FarPointer handler) {
    push(cpu.flags);
    push(cpu.cs);
    push(cpu.ip);
    cpu.flags &= ~(interrupt_flag | trap_flag);
    cpu.jump(handler);
}

void Monitor::push(u16 value) {
    cpu.sp -= 2;
    memory.put<Le16>(far(cpu.ss, cpu.sp), value);
}

u16 Monitor::pop() {
    cpu.sp += 2;
    return memory.get<Le16>(far(cpu.ss, cpu.sp - 2));
}

// An Error's text is a format, so it may hold no brace; and it needs a terminator.
Error Monitor::finish_fault() {
    constexpr usize room_for_address = 16;
    fault_text_.truncate(
        min(fault_text_.view().find('{'), fault_text_.capacity - room_for_address));
    print(fault_text_, " at {:04X}:{:04X}{}", cpu.cs, cpu.ip, '\0');
    return {Errc::unsupported, fault_text_.view().data()};
}

Error Monitor::with_remark(const Error& error, StringView remark) {
    Text<decltype(fault_text_)::capacity - 1> whole;
    print(whole, "{}{}", error, remark);
    fault_text_.assign(whole);
    fault_text_.put('\0');
    return {error.code, fault_text_.view().data()};
}

} // namespace dos
