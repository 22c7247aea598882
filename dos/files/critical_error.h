// INT 24h: when a drive fails during an INT 21h, a program's own handler chooses what happens. With
// no handler, the call simply fails.
#pragma once

#include "dos/monitor/cpu.h"
#include "kernel/lib/result.h"

namespace dos {

class Computer;

class CriticalError : Pinned {
public:
    explicit CriticalError(Computer& pc) : pc_(pc) {}

    void begin_call();
    // Keeps a failure of the call, if it is a drive's.
    void note(const Error& error);
    // `caller` has the registers with which the call was made.
    Result<void> end_call(const Cpu& caller);
    Result<void> handler_has_returned();

    // The last one that a handler was told of.
    const Error& cause() const { return cause_; }

private:
    Result<void> describe_to_handler(u8 drive, u8 function);

    Computer& pc_;
    Error noted_;
    Error cause_{Errc::device_fault, "critical error"};
    Cpu for_retry_{}, for_failure_{};
};

} // namespace dos
