// Stay-resident programs. Between programs, their memory blocks and vectors are kept in an image.
// Each program starts from a copy, which replaces the image only if all went well.
#pragma once

#include "dos/monitor/monitor.h"
#include "dos/process/arena.h"

namespace dos {

class ResidentCopy {
public:
    // `memory` is that of a Computer that has just been switched on.
    Result<void> bring_into(Memory& memory);
    // After a normal end. Fails only if a program that `wants_to_stay` cannot.
    Result<void> keep(Memory& memory, bool wants_to_stay);
    // After a run that has failed. If that was in resident code, the Error says so.
    Error blame(Monitor& pc, const Error& error) const;

private:
    static constexpr usize vector_count = 256;

    Result<void> replace_image(Memory& memory);
    void mend_vectors(Memory& memory) const;

    u32 generation_ = 0;
    FarPointer first_vectors_[vector_count];
};

// Null if nothing is resident.
Memory* resident_image();
void remove_residents();

} // namespace dos
