// Restarting and switching off.
#pragma once

namespace power {

[[noreturn]] void reboot();
// Returns only on a machine that has none of the emulators' power switches.
void turn_off();

} // namespace power
