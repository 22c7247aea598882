// The end of the road, for bugs in the kernel only: shows why, the registers and a backtrace.
#pragma once

#include "kernel/lib/format.h"

struct Registers;

// `screen` must work with interrupts off, and understand ANSI colours.
void set_panic_output(Writer& screen);
[[noreturn]] void panic(StringView reason);
[[noreturn]] void panic(StringView reason, const Registers& registers);
