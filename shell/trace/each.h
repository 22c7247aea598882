// `trace each`: after every typed command, its trace goes to a character device as JSON.
#pragma once

#include "shell/command.h"

namespace shell {

// Events beyond `max_events` are only counted, since the prompt waits while the rest are sent.
Result<void> start_tracing_each(StringView device_name, usize max_events);
void stop_tracing_each();

// run_line, and the trace if one is wanted.
void run_typed_line(StringView line, Context& context);

} // namespace shell
