// A later session's addresses count from the start of the disc. But people also put an ordinary
// image there, whose addresses count from its own start.
#pragma once

#include "fs/iso9660/descriptors.h"

namespace iso9660 {

// If the volume is such an image, makes `set` show a disc that starts where the image does.
Result<void> allow_for_displacement(DescriptorSet& set, const RecordHeader& root);

} // namespace iso9660
