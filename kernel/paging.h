// Paging. Every address maps to itself; the tables exist to make mistakes fault: a null pointer,
// a write to code, a stack that overflows into its guard.
#pragma once

#include "kernel/lib/types.h"

namespace paging {

// Video memory starts here. All below is left out, to catch null pointers with any likely offset.
inline constexpr u32 first_mapped_address = 0xA0000;

void initialize();
void set_present(const void* first, usize pages, bool present);
bool is_present(u32 address);

u32 directory_address();
u32 fault_address(); // of the latest page fault

} // namespace paging
