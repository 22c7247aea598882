// Physical memory, in pages. It is mapped one to one, so a run of pages is also fit for DMA.
#pragma once

#include "kernel/boot_info.h"

namespace memory {

inline constexpr usize page_size = 4096;

struct Usage {
    usize total_pages; // all that the boot map calls usable, below 4 GiB
    usize kernel_pages;
    usize free_pages;
};

void initialize(const BootInfo& boot);
// Null if there is no run that long. The pages are not cleared.
void* allocate_pages(usize count);
void free_pages(void* first, usize count);
Usage usage();
// One past the highest usable page.
usize page_limit();

} // namespace memory
