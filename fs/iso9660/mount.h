// The way in to the ISO 9660 reader.
#pragma once

#include "fs/disc.h"
#include "fs/volume.h"

namespace iso9660 {

// `enhanced` is the long-name tree of ISO 9660:1999.
enum class Tree : u8 { best, rock_ridge, joliet, primary, enhanced };

struct MountOptions {
    u32 session_start = 0; // the volume descriptors stand 16 sectors after this one
    Tree tree = Tree::best;
};

Result<Ref<fs::Volume>> mount(Ref<fs::Disc> disc, const MountOptions& options);

} // namespace iso9660
