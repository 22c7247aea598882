// The five devices that every DOS starts with: NUL, CON, AUX, PRN and CLOCK$.
#pragma once

#include "drivers/character/driver.h"
#include "kernel/ports.h"

namespace character {

// Call it before any other device is made, since they head the chain in that order.
Result<void> start_standard_devices(Ports& ports);

// The CON that was made then, whichever has taken over since.
Device& builtin_console();
// The one that has, for the role of standard input or standard output.
Ref<Device> current_console(u16 role);

Result<Ref<Device>> make_console();
Result<Ref<Device>> make_serial_port(Ports& ports);
Result<Ref<Device>> make_printer(Ports& ports);
Result<Ref<Device>> make_clock(Ports& ports);

// A polled port takes at most this much at once, which keeps interrupts off for well under a tick.
inline constexpr usize burst_size = 256;

} // namespace character
