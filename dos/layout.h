// Where DOS keeps things in a Computer's megabyte, from the bottom up. Below them lie the vectors
// and, at segment 40h, the BIOS's data.
#pragma once

#include "dos/monitor/cpu.h"

namespace dos {

inline constexpr FarPointer list_of_lists = far(0x0060, 0x0026);
// Function 5D06h gives the first of these, and 34h the second.
inline constexpr FarPointer critical_error_flag = far(0x0080, 0);
inline constexpr FarPointer in_dos_flag = far(0x0080, 1);
inline constexpr FarPointer cpm_gate = far(0x0080, 0x20);
inline constexpr FarPointer country_tables = far(0x0080, 0x40);
inline constexpr FarPointer drive_parameter_blocks = far(0x00A0, 0);

// The rest are segments.
inline constexpr u16 root_environment = 0x00E0;
// The shell's stand-in, which is its own parent, as COMMAND.COM is. It is current after power_on,
// so a driver can call DOS too.
inline constexpr u16 root_psp = 0x00F0;
inline constexpr u16 first_mcb = 0x0100;
inline constexpr u16 memory_top = 0xA000; // 640 KiB; the text buffer follows at B800h
inline constexpr u16 device_headers = 0xD000;
inline constexpr u16 driver_workspace = 0xDE00; // its request, stack and buffer, up to the ROM

} // namespace dos
