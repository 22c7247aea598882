#include "shell/progress.h"

#include "drivers/console/console.h"

namespace shell {

Progress::~Progress() {
    if (shown_)
        console::hide_status();
}

void Progress::show(StringView name, u64 done, u64 total) {
    total = max<u64>(max(total, done), 1);
    Text<4 * console::columns> text;
    print(text, " {:3}%  {} MiB at ", done * 100 / total, context_.bytes_read / MiB);
    print_rate(text, context_.bytes_read, elapsed());
    print(text, "  Ctrl-C stops  {}", name);
    console::show_status(text, done * console::columns / total);
    shown_ = true;
    next_update_ = timers::now() + interval;
}

void print_rate(Writer& out, u64 bytes, Milliseconds time) {
    const u64 per_second = bytes * 1000 / time;
    const u64 tenths = per_second * 10 / (per_second < MiB ? KiB : MiB);
    print(out, "{}.{} {}/s", tenths / 10, tenths % 10, per_second < MiB ? "KiB" : "MiB");
}

} // namespace shell
