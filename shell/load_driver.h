// What DEVICE= and MSCDEX lines do, in CONFIG.SYS or at the prompt. Failures are reported.
#pragma once

#include "shell/command.h"

namespace shell {

// `line` is a driver's name or path, and its arguments.
Result<void> load_driver(Context& context, StringView line);
void list_drivers(Writer& out);
// Makes a virtual CD drive of what `path` names.
Result<void> attach_path(Context& context, char letter, StringView path);

// `switches` is such as "/D:MSCD001 /L:R". The current directory follows its drive.
Result<void> assign_cd_letters(Context& context, StringView switches);

} // namespace shell
