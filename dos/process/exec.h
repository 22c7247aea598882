// A program's life: how it starts, and how its parent goes on when it has ended.
#pragma once

#include "dos/computer.h"
#include "dos/process/loader.h"

namespace dos {

// Makes a program that has been loaded the current one, about to run its first instruction.
void enter_program(Computer& pc, const Loaded& program);

// Changes some fields of a PSP.
template <class Edit>
void edit_psp(Computer& pc, u16 segment, Edit edit) {
    auto psp = pc.memory.get<Psp>(far(segment, 0));
    edit(psp);
    pc.memory.put(far(segment, 0), psp);
}

} // namespace dos
