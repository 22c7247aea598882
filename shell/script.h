// A text file whose lines are to be obeyed: CONFIG.SYS or a batch file.
#pragma once

#include "shell/command.h"
#include "shell/string_list.h"

namespace shell {

// It is read whole, so that it may move or change the drive that it came from.
// Text that is not Unicode is taken to be in DOS's code page 437.
Result<StringList> read_script(StringView path, StringView directory);

// Runs action() as one line of a script: errors name the line, and `failed` speaks of it alone.
// Returns false if it failed.
template <class Action>
bool as_script_line(Context& context, StringView path, usize index, Action action) {
    const Context::Origin outer = replace(context.origin, Context::Origin{path, index + 1});
    const bool failed_before = replace(context.failed, false);
    if (const Result<void> result = action(); !result)
        context.report("", result.error());
    context.origin = outer;
    return !replace(context.failed, context.failed || failed_before);
}

} // namespace shell
