// What the shell calls to run a DOS program.
#pragma once

#include "dos/computer.h"
#include "fs/path.h"

namespace dos {

struct Invocation {
    const fs::Location& program;
    StringView tail;      // all that was typed after its name, in UTF-8
    StringView directory; // a Location's path
    Ref<File> input;      // null for the console
    Ref<File> output;
    Writer* job_output = nullptr; // stands in for the console in the background
};

// Returns the exit code. `pc` is a new one, and an Error's text lasts only as long as it does.
Result<u8> run_program(Computer& pc, const Invocation& invocation);

} // namespace dos
