// Batch files: shell commands, with DOS's @, ECHO OFF, REM, %1, CALL, IF and GOTO.
#pragma once

#include "shell/command.h"

namespace shell {

inline constexpr usize max_batch_depth = 8;

// A line that fails is reported with its number, and the next is run. Ctrl-C ends it all.
Result<void> run_batch(Context& context, StringView path, Span<const StringView> arguments = {});

} // namespace shell
