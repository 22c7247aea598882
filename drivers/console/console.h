// The console: the screen and keyboard, and COM1 at the same time. Both directions speak UTF-8
// with ANSI escape sequences, so the keyboard's arrow keys arrive as a terminal's would.
#pragma once

#include "kernel/lib/format.h"
#include "kernel/task.h"

namespace console {

// Output works from here on, even with interrupts off.
void initialize_output();
// Needs the interrupt controllers.
void initialize_input();

// To both the screen and COM1. "\n" starts a new line. It never sleeps.
Writer& output();

} // namespace console
