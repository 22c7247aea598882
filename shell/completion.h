// Tab completion: of a command or a program for the first word, and of a path for the others.
#pragma once

#include "fs/volume.h"
#include "shell/string_list.h"

namespace shell {

struct Completion {
    usize start = 0;    // `text` replaces the line from here on
    fs::PathText text;  // quoted if it has to be
    StringList choices; // every name that fits; directories end with a slash
};

// `line` is what stands before the cursor. With no choices, there is no `text` either.
Result<void> complete(StringView line, StringView directory, Completion& completion);

} // namespace shell
