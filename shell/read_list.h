// `read @LIST`: reads what a list names, in the list's order, as a program would.
// A line is PATH, or PATH, OFFSET and LENGTH with tabs between them.
#pragma once

#include "shell/file_reader.h"

namespace shell {

struct ReadTotals {
    u64 files = 0;
    u64 bytes = 0;
};

// Paths start from the list's own directory. A line that fails is reported, and the rest go on.
Result<void> read_list(Context& context, FileReader& reader, const fs::Location& list,
                       ReadTotals& totals);

} // namespace shell
