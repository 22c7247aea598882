// What the shell does before its first prompt: CONFIG.SYS, then AUTOEXEC.BAT.
#pragma once

#include "shell/command.h"

namespace shell {

// Each is taken from C: if it is there, and otherwise from the boot disc. Nothing stops the boot.
// The search for that starts at `likeliest_boot_drive`, so that as a rule no other disc is touched.
void obey_startup_files(Context& context, char likeliest_boot_drive);

} // namespace shell
