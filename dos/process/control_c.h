// Ctrl-C for a program that has an INT 23h handler. As in DOS, its next INT 21h calls the handler,
// which can tidy up. But it cannot refuse: the program has a second in which to end, or to go back
// to a prompt of its own, and another Ctrl-C before the next key ends it at once.
#pragma once

#include "dos/monitor/cpu.h"
#include "kernel/lib/result.h"
#include "kernel/timer.h"

namespace dos {

class Computer;

class ControlC : Pinned {
public:
    explicit ControlC(Computer& pc) : pc_(pc) {}

    // After a run that was cancelled. True if the program is to run on.
    bool give_a_chance();
    // True from then on, until it has gone back to a prompt and taken a key.
    bool is_pending() const { return state_ != State::none; }
    Result<void> check_time() const;

    bool handler_is_due() const { return state_ == State::handler_due; }
    // In place of serving an INT 21h.
    void call_handler();
    Result<void> handler_has_returned();

    void key_is_awaited();
    void key_is_taken();

private:
    enum class State : u8 { none, handler_due, handling, ignored, at_prompt };

    Computer& pc_;
    State state_ = State::none;
    Milliseconds deadline_ = 0;
    Cpu before_handler_{}; // about to make the interrupted call again
};

} // namespace dos
