// Gives virtual CD drives their letters, and takes them away.
#pragma once

#include "fs/path.h"

namespace fs {

// `source` is a CUE sheet, an image or a directory. After an Error, `line` is the line of the sheet
// that is at fault, or 0 if none is.
Result<void> attach(char letter, const Location& source, u32& line);
Result<void> attach_blank(char letter, u64 sectors);

// Files that are still open on the drive fail from then on, as after an eject.
Result<void> detach(char letter);

} // namespace fs
