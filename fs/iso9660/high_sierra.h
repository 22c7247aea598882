// High Sierra, the 1986 draft that became ISO 9660: the same ideas, with fields in other places.
#pragma once

#include "fs/iso9660/layout.h"

namespace iso9660::high_sierra {

// If `descriptor` holds a High Sierra sector, rearranges it as ISO 9660 and returns true.
bool translate(Descriptor& descriptor);

// Its dates have no zone, so the flags come one byte sooner.
inline u8 record_flags(const RecordHeader& header) {
    return static_cast<u8>(header.recorded.quarter_hours_east);
}

PathTableRecord translate(const PathTableRecord& recorded);

} // namespace iso9660::high_sierra
