// Messages from the kernel itself. They are kept in a ring, for the `log` command, and never
// printed in the middle of another command's output.
#pragma once

#include "kernel/lib/text.h"

namespace kernel_log {

void append_line(StringView line); // also from interrupt handlers
void replay(Writer& out);
// Prints the lines that no earlier call has printed.
void print_news(Writer& out);

template <class... Arguments>
void note(StringView format, const Arguments&... arguments) {
    Text<160> line;
    print(line, format, arguments...);
    append_line(line);
}

} // namespace kernel_log
