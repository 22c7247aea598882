// The monitor makes virtual-8086 mode look like real mode: it carries out the instructions that
// trap, delivers interrupts through the program's vector table, and hands services and port
// accesses to a subclass.
//
// A service is a HLT instruction in the ROM segment. Reaching one, by INT or by chaining to an old
// vector, traps; the monitor does the return first, so a service sees its caller's registers and
// stack, and sets its caller's flags.
#pragma once

#include "dos/monitor/v86.h"
#include "kernel/lib/text.h"
#include "kernel/task.h"

namespace dos {

inline constexpr u16 rom_segment = 0xF000;

class Monitor : Pinned {
public:
    // The ROM up to here is the monitor's.
    static constexpr u16 rom_used = 0x0300;

    static constexpr FarPointer interrupt_service(u8 vector) { return far(rom_segment, vector); }
    static constexpr FarPointer far_service(u8 number) { return far(rom_segment, 0x100 + number); }
    static constexpr FarPointer vector_slot(u8 vector) { return far(0, vector * 4); }

    virtual ~Monitor() = default;

    // Writes the services' entry points. The vectors are the subclass's business.
    void install_rom();
    FarPointer vector(u8 number) const { return memory.get<FarPointer>(vector_slot(number)); }
    bool is_hooked(u8 number) const { return !(vector(number) == interrupt_service(number)); }
    bool has_handler(u8 number) const { return is_hooked(number) && !vector(number).is_null(); }

    // Runs until a service calls stop(). Ctrl-C and any fault end it with an Error.
    // A call that was under way is then left as if not yet made, so that another run() repeats it.
    Result<void> run();
    FarPointer failed_at() const { return failed_at_; } // where that Error arose
    void stop() { stopping_ = true; }
    bool is_stopping() const { return stopping_; }
    // These run until the routine returns, with the registers as they are. Services may call them.
    Result<void> call_far(FarPointer routine);
    Result<void> call_interrupt(u8 number);

    // What INT does: the handler starts when the program next runs.
    void enter(FarPointer handler);
    void enter_interrupt(u8 number) { enter(vector(number)); }
    // A hardware interrupt, delivered once the program has its interrupts on.
    void raise_irq(u8 line) { pending_irqs_ |= 1 << line; }

    void push(u16 value);
    u16 pop();

    // Makes an Error whose text names values and ends with the program's CS:IP. The text lasts as
    // long as the Monitor.
    template <class... Arguments>
    Error fault(StringView format, const Arguments&... arguments) {
        fault_text_.clear();
        print(fault_text_, format, arguments...);
        return finish_fault();
    }
    // The same Error, with more text after it.
    Error with_remark(const Error& error, StringView remark);

    Cpu cpu{};
    Memory memory;

protected:
    // An Error from any of these ends the run.
    virtual Result<void> serve_interrupt(u8 number) = 0;
    virtual Result<void> serve_far_call(u8 number) = 0;
    virtual Result<u8> read_port(u16 port) = 0;
    virtual Result<void> write_port(u16 port, u8 value) = 0;
    // Called about once a kernel tick, between instructions.
    virtual Result<void> on_tick() = 0;

private:
    static constexpr FarPointer return_point = far(rom_segment, 0x200);
    static constexpr u8 max_nesting = 4; // of calls from services; each takes kernel stack

    Result<void> run_until_return();
    Result<void> step();
    Result<void> run_to_next_trap();
    Result<void> keep_time();
    Result<void> handle(Trap trap);
    Result<void> reflect(u8 number, StringView what);
    Error finish_fault();

    // instructions.cpp
    Result<void> emulate_instruction();
    Result<void> software_interrupt(u8 number);
    Result<void> halt();
    Result<void> serve_chained(u8 number);
    Result<void> move_through_port(u8 opcode, u16 port, bool wide);
    u32 pop_operand(bool wide);
    void load_flags(u32 value, bool wide);
    void return_from_interrupt(bool wide);

    V86 v86_;
    bool stopping_ = false;
    bool returned_ = false;
    u8 nesting_ = 0;
    u8 pending_irqs_ = 0;
    Milliseconds last_tick_ = 0;
    FarPointer failed_at_;
    Text<220> fault_text_;
};

} // namespace dos
