// Lays a program out in memory: its environment, its PSP and its image.
#pragma once

#include "dos/process/arena.h"
#include "dos/process/psp.h"
#include "kernel/lib/string_view.h"

namespace dos {

struct Launch {
    u16 environment; // the segment of the one to copy
    StringView path; // the program's own, in full
    u16 parent;
    u8 strategy = Arena::first_fit;
};

struct Loaded {
    u16 psp = 0;
    FarPointer entry, stack;
};

// After an Error no memory is held. The PSP is as from blank_psp().
Result<Loaded> load_program(Memory& memory, const Image& image, const Launch& launch);

// One with no handles and no arguments. It saves the vectors as they are at present.
Psp blank_psp(const Memory& memory, u16 segment, u16 end);

} // namespace dos
