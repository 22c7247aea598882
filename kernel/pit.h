// The 8254 programmable interval timer, which drives timers::tick from IRQ 0.
#pragma once

#include "kernel/lib/types.h"

namespace pit {

void initialize();
// Time since boot, finer than a tick. It costs several port accesses, and never runs backwards.
u64 microseconds();

} // namespace pit
