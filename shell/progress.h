// A progress bar on the screen's last row. It appears only when work turns out to be long, and
// goes when the work ends. Nothing goes to COM1, and a background job shows none.
#pragma once

#include "kernel/timer.h"
#include "shell/command.h"

namespace shell {

class Progress : Pinned {
public:
    explicit Progress(const Context& context) : context_(context) {}
    ~Progress();

    // Cheap enough to call for every block.
    void update(StringView name, u64 done, u64 total) {
        if (timers::now() >= next_update_ && !context_.in_background)
            show(name, done, total);
    }
    Milliseconds elapsed() const { return timers::now() - started_; }

private:
    static constexpr Milliseconds first_delay = 300;
    static constexpr Milliseconds interval = 100;

    void show(StringView name, u64 done, u64 total);

    const Context& context_;
    Milliseconds started_ = timers::now();
    Milliseconds next_update_ = started_ + first_delay;
    bool shown_ = false;
};

// Prints, for example, "12.5 MiB/s". `time` is not 0.
void print_rate(Writer& out, u64 bytes, Milliseconds time);

} // namespace shell
