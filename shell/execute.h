// From a line of text to the command that it names.
#pragma once

#include "shell/command.h"
#include "shell/parser.h"

namespace shell {

// Parses the line, and runs it or makes it a job. A failure is printed, and sets context.failed.
void run_line(StringView text, Context& context);
// Redirects, expands wildcards and runs the command. The line has at least one word.
void execute(const ParsedLine& line, Context& context);

} // namespace shell
