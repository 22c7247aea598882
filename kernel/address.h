// 32-bit addresses, as DOS layouts and DMA tables store them. The kernel maps memory one to one,
// so there an address is just the pointer. 64-bit host tests supply a translation.
#pragma once

#include "kernel/lib/types.h"

#if __STDC_HOSTED__
u32 address_of(const void* pointer);
void* pointer_at(u32 address);
#else
inline u32 address_of(const void* pointer) {
    return reinterpret_cast<u32>(pointer);
}
inline void* pointer_at(u32 address) {
    return reinterpret_cast<void*>(address); // NOLINT(performance-no-int-to-ptr)
}
#endif
