// A trace in the Trace Event Format, which Perfetto opens.
#pragma once

#include "kernel/lib/format.h"
#include "kernel/trace.h"

namespace shell {

// There is a track for each task, queue, IDE channel and IRQ line. `command` names what was traced.
Result<void> print_trace_json(Writer& out, Span<const trace::Event> events, u32 dropped,
                              StringView command = "");

} // namespace shell
