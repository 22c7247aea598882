// Step mode. It stops the whole machine at each phase of a request, inside the interrupt handler if
// that is where the phase is. The clock stands still too, so no deadline passes meanwhile.
#pragma once

#include "kernel/trace.h"

namespace shell {

void begin_stepping();
// An observer for trace::start.
void step_through(const trace::Event& event);

} // namespace shell
