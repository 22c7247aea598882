// The one buffer that the shell's traces are recorded in.
#pragma once

#include "kernel/lib/result.h"
#include "kernel/trace.h"

namespace shell {

Result<void> start_recording(void (*observer)(const trace::Event&) = nullptr);

// Held by a command that watches another, or that prints the buffer.
class [[nodiscard]] TraceClaim : Pinned {
public:
    TraceClaim() { held_ = true; }
    ~TraceClaim() { held_ = false; }
    static bool held() { return held_; }

private:
    static inline bool held_ = false;
};

} // namespace shell
