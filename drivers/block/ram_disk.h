// A disk in memory: DEVICE=RAMDISK [SIZE].
#pragma once

#include "drivers/device.h"

namespace block {

// It takes its memory at INIT.
Result<Ref<Device>> make_ram_disk();

} // namespace block
