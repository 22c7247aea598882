// Loads a real-mode device driver, as a DEVICE= line does.
#pragma once

#include "kernel/lib/file.h"
#include "kernel/lib/string_view.h"

namespace dos {

// `directory` is the shell's. It succeeds if any of the file's devices stays.
Result<void> install_driver(const Ref<File>& file, StringView path, StringView arguments,
                            StringView directory);

} // namespace dos
