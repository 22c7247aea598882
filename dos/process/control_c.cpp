#include "dos/process/control_c.h"

#include "dos/computer.h"

namespace dos {

namespace {

constexpr u8 control_c_vector = 0x23;
constexpr Milliseconds grace = 1000;

} // namespace

bool ControlC::give_a_chance() {
    if (is_pending() || !pc_.has_handler(control_c_vector))
        return false;
    tasks::clear_cancel();
    state_ = State::handler_due;
    deadline_ = timers::now() + grace;
    return true;
}

Result<void> ControlC::check_time() const {
    if (is_pending() && state_ != State::at_prompt && timers::now() >= deadline_)
        return tasks::cancelled_error;
    return {};
}

void ControlC::call_handler() {
    state_ = State::handling;
    pc_.bios.write(StringView("^C\r\n").bytes());
    pc_.enter(Computer::interrupt_service(dos_vector));
    before_handler_ = pc_.cpu;
    pc_.cpu.set(carry_flag, false);
    pc_.cpu.jump(Computer::far_service(Computer::after_control_c));
    pc_.enter_interrupt(control_c_vector);
}

// RETF with the carry flag set asks DOS to end the program. Any other return repeats the call.
Result<void> ControlC::handler_has_returned() {
    const u16 after_iret = before_handler_.sp + sizeof(FarPointer); // the far service took that
    if (pc_.cpu.sp != after_iret && pc_.cpu.has(carry_flag))
        return end_program(pc_, 0, Processes::Ending::control_c);
    if (is_pending())
        state_ = State::ignored;
    pc_.cpu = before_handler_;
    return {};
}

// No key can come to a job, which must not outlive its `kill`.
void ControlC::key_is_awaited() {
    if (state_ == State::handling && !pc_.bios.con.serves_a_job())
        state_ = State::at_prompt;
}

void ControlC::key_is_taken() {
    if (state_ == State::handling || state_ == State::at_prompt)
        state_ = State::none;
}

} // namespace dos
