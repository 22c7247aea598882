// From a typed path to the thing it names.
#pragma once

#include "fs/volume.h"

namespace fs {

struct Location {
    Ref<Volume> volume;
    Entry entry;   // the root's name is empty
    PathText path; // absolute and spelled as on the volume: "D:/" or "D:/docs/readme.txt"
};

inline constexpr u32 max_links = 40; // followed in one path
inline constexpr Error path_too_long{Errc::over_limit, "path is longer than {} bytes",
                                     PathText::capacity};

enum class LastLink : u8 { follow, keep };

// Paths take '/' or '\', "." and "..", and a drive letter. One with no letter starts from
// `current`, which is a Location's path. "E:" and "E:docs" start from E's root, unless `current`
// is on E. A link's absolute target starts from the root of the link's own volume.
Result<void> locate(StringView path, StringView current, Location& found,
                    LastLink last_link = LastLink::follow);

// True if `path` is `tree` or lies below it. Both are Locations' paths.
constexpr bool is_within(StringView path, StringView tree) {
    return path.starts_with(tree) &&
           (path.size() == tree.size() || tree.ends_with("/") || path[tree.size()] == '/');
}

// Fails with a cause that says what the entry is, unless it is a file.
Result<Ref<File>> open(Volume& volume, const Node& node);
// If there is no such file, `path` may name a character device: see fs/device_file.h.
Result<Ref<File>> open(StringView path, StringView current);

} // namespace fs
