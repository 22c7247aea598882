// The host's stand-in for the CPU and the scheduler. There is one task, the test itself; while it
// sleeps, the simulated machine runs.
#pragma once

#include "kernel/lib/format.h"

#include <functional>
#include <string>

namespace host {

// One step of the machine: deliver an interrupt, or let time pass. Unset, it ticks the clock.
extern std::function<void()> run_machine;

// While one exists, `handler` runs as an interrupt at each moment when one could slip in: just
// before interrupts go off, just after they come on, and wherever a model calls allow_interrupt().
class Interrupter : Pinned {
public:
    explicit Interrupter(std::function<void()> handler);
    ~Interrupter();
};

// Does nothing if interrupts are off.
void allow_interrupt();

// Runs `action` again and again, with `handler` as an interrupt at the first such moment, then at
// the second, and so on to the last. `check` follows each run in which the interrupt came.
void race(const std::function<void()>& action, const std::function<void()>& handler,
          const std::function<void()>& check);

class StringWriter final : public Writer {
public:
    void write(StringView more) override { text.append(more.begin(), more.end()); }
    std::string text;
};

inline std::string to_string(StringView text) {
    return {text.begin(), text.end()};
}

inline StringView to_view(const std::string& text) {
    return {text.data(), text.size()};
}

template <class... Arguments>
std::string printed(StringView format, const Arguments&... arguments) {
    StringWriter out;
    print(out, format, arguments...);
    return out.text;
}

} // namespace host
