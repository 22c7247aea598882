// Character devices, opened by name like files.
#pragma once

#include "drivers/device.h"
#include "kernel/lib/file.h"
#include "kernel/task.h"

namespace fs {

// The device that "PRN", "prn:" or "\DEV\PRN" names, or null. Unlike in DOS, a name with an
// extension or in another directory is only ever a file's, since discs hold names like "aux.c".
Device* named_device(StringView path);

// The two differ on the console alone. Cooked, it is read a line at a time with echo, up to a
// Ctrl-Z, and control bytes that are written to it are shown as \xNN.
enum class DeviceMode : u8 { cooked, raw };

// The one task that may read the cooked console, so that no job takes the shell's keys.
inline tasks::Id console_reader = 0;

// Sends OPEN now and CLOSE at the end, if the device takes them.
Result<Ref<File>> open_device(Device& device, DeviceMode mode = DeviceMode::cooked);

} // namespace fs
