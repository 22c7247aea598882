// A directory, presented as an ISO 9660 image with Rock Ridge. Only a catalogue of the entries is
// kept in memory: each sector is made when it is read, and file data comes from the source.
//
// Like most writers, it goes beyond ECMA-119 in two ways: identifiers may hold any character that
// DOS allows, '~' among them, and directories deeper than eight levels stay where they are.
#pragma once

#include "fs/volume.h"

namespace fs {

inline constexpr u32 max_image_entries = 250'000;
inline constexpr u32 max_image_directories = 65'535; // a path table numbers them in 16 bits

// The image shows the tree as it is now. It fails if any part of the tree cannot be listed, and
// then the kernel log has that part's path.
Result<Ref<File>> make_directory_image(Ref<Volume> volume, const Node& directory, StringView label);

} // namespace fs
