// Hardware interrupts: who handles each of the 16 lines, and how often it has fired.
#pragma once

#include "kernel/lib/types.h"

namespace irq {

inline constexpr u8 line_count = 16;

// Runs with interrupts off. It must not sleep or allocate. The EOI follows its return.
using Handler = void (*)(void* context);

struct Line {
    const char* name = nullptr; // null while the line is free
    Handler handler = nullptr;
    void* context = nullptr;
    u32 count = 0;
    u32 spurious = 0; // only lines 7 and 15 can have these
};

inline u32 total = 0; // of all lines

// Takes a free line and unmasks it.
void attach(u8 line, const char* name, Handler handler, void* context = nullptr);
const Line& line(u8 number);
void dispatch(u8 line);

} // namespace irq
