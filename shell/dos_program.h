// DOS programs as commands.
#pragma once

#include "shell/command.h"

namespace shell {

// In the order in which they are tried for a name that has none.
inline constexpr StringView program_extensions[] = {".COM", ".EXE", ".BAT"};

// Runs the one that context.name names, and sets context.exit_code.
Result<void> run_dos_program(Context& context);

} // namespace shell
