// The shell: prompt, read a line, run it.
#pragma once

namespace shell {

// Obeys the start-up files (see config.h), and then reads and runs commands for ever.
[[noreturn]] void run(char likeliest_boot_drive);

} // namespace shell
