// From a parsed line to the command that it names.
#pragma once

#include "shell/command.h"
#include "shell/parser.h"

namespace shell {

// Expands wildcards and runs the command. A failure is printed, and sets context.failed.
// The line has at least one word.
void execute(const ParsedLine& line, Context& context);

} // namespace shell
