// What the BIOS keeps in ROM, where the IBM AT has it.
#pragma once

#include "dos/monitor/monitor.h"

namespace dos::bios::rom {

inline constexpr FarPointer configuration = far(rom_segment, 0xE6F5);
inline constexpr FarPointer timer_handler = far(rom_segment, 0xFEA5);
inline constexpr FarPointer far_return = far(rom_segment, 0xFF52);
inline constexpr FarPointer date = far(rom_segment, 0xFFF5);
inline constexpr FarPointer model = far(rom_segment, 0xFFFE);

} // namespace dos::bios::rom
