// From a typed path to the thing it names.
#pragma once

#include "fs/volume.h"

namespace fs {

struct Location {
    Ref<Volume> volume;
    Entry entry;   // the root's name is empty
    PathText path; // absolute and spelled as on the volume: "D:/" or "D:/docs/readme.txt"
};

enum class LastLink : u8 { follow, keep };

// Paths take '/' or '\', "." and "..", and a drive letter. One with no letter starts from
// `current`, which is a Location's path. "E:" and "E:docs" start from E's root, unless `current`
// is on E.
Result<void> locate(StringView path, StringView current, Location& found,
                    LastLink last_link = LastLink::follow);

// Fails with a cause that says what the entry is, unless it is a file.
Result<Ref<File>> open(Volume& volume, const Node& node);
Result<Ref<File>> open(StringView path, StringView current);

} // namespace fs
