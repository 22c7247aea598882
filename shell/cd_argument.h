// The drive that a command is meant for.
#pragma once

#include "fs/cd_drive.h"
#include "shell/command.h"

namespace shell {

// Takes a leading "E:" off the arguments; without one, the current drive is meant.
Result<Ref<fs::Drive>> take_drive(Context& context);
Result<Ref<fs::CdDrive>> take_cd_drive(Context& context);

} // namespace shell
