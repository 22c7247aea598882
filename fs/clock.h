// The present date and time, for stamping files.
#pragma once

#include "fs/volume.h"

namespace fs {

// Asks the clock device, so it may sleep. If that fails, it is the start of 1980, as in DOS.
DateTime now();

} // namespace fs
