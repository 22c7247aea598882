// The shell: prompt, read a line, run it.
#pragma once

namespace shell {

// Reads and runs commands for ever, starting at the root of drive `letter`.
[[noreturn]] void run(char letter);

} // namespace shell
