// The heap behind try_allocate and operator delete. For tasks only: nothing on the interrupt side
// of the I/O path allocates.
#pragma once

#include "kernel/lib/types.h"

namespace heap {

struct Usage {
    usize blocks;
    usize bytes;
};

Usage usage();

} // namespace heap
