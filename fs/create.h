// From a typed path to something to write to. `current` is as for fs::locate.
#pragma once

#include "fs/path.h"

namespace fs {

// Finds the directory that holds the last name of `path`, or would hold it. Separators at the end
// are ignored. A root, "." and ".." have no last name, and fail.
Result<void> locate_parent(StringView path, StringView current, Location& parent, Name& name);

// The device that `path` names, or else a new file which takes the place of any old one at its
// first commit(). See WritableVolume::create.
Result<Ref<File>> create(StringView path, StringView current, u64 expected_size = 0,
                         const DateTime& modified = {});
// The same, but an old file is opened as it is. Write from its size() on.
Result<Ref<File>> open_to_append(StringView path, StringView current);

} // namespace fs
