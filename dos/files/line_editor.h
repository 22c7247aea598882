// The line editor of function 0Ah, which reads of the console use too.
#pragma once

#include "dos/files/open_file.h"

namespace dos {

// Returns the length, which leaves out the CR that ended it. At the end of the input, the line is a
// Ctrl-Z.
Result<usize> edit_line(Computer& pc, OpenFile& input, OpenFile& echo, Bytes line);
// Gives that Ctrl-Z, or ends a program that takes no notice and would ask for ever.
Result<u8> read_past_end(Computer& pc);

} // namespace dos
