// The letter of a block device's unit: notices a change of medium, and mounts the FAT volume.
#pragma once

#include "drivers/device.h"

namespace fs {

// Gives each unit the next free letter from C:. `answered` is the driver's answer to INIT.
Result<void> add_block_device(Ref<Device> device, InitRequest& answered);
// The letter that the next unit would get.
Result<char> next_block_letter();
// BUFFERS=: how many buffers each drive may fill.
Result<void> set_buffer_count(u64 count);

} // namespace fs
