// Says what a disc holds when it is not ISO 9660, so that the error can name it.
#pragma once

#include "fs/disc.h"

namespace iso9660 {

Error name_foreign_format(fs::Disc& disc, u32 session_start);

} // namespace iso9660
