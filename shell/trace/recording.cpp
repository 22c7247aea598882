#include "shell/trace/recording.h"

#include "kernel/lib/vector.h"
#include "kernel/memory.h"

namespace shell {

namespace {

constexpr usize max_events = 100'000;
Vector<trace::Event> buffer;

} // namespace

Result<void> start_recording(void (*observer)(const trace::Event&)) {
    const usize affordable =
        memory::usage().free_pages * (memory::page_size / 8) / sizeof(trace::Event);
    if (buffer.empty())
        TRY(buffer.resize(min(max_events, affordable)));
    trace::start(buffer.span(), observer);
    return {};
}

} // namespace shell
