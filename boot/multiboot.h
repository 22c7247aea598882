// The information block that GRUB2, and our own boot sector, hand to the kernel.
#pragma once

#include "kernel/boot_info.h"

// Call it before paging is on: the block may lie in the unmapped low memory.
void read_multiboot(u32 magic, u32 block_address, BootInfo& boot);
