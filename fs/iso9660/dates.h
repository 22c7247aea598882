// The two forms of a recorded date. One that is unset or impossible comes back with year 0.
#pragma once

#include "fs/iso9660/medium.h"
#include "fs/volume.h"

namespace iso9660 {

fs::DateTime decode(const ShortDate& date);
fs::DateTime decode(const LongDate& date);
fs::DateTime recorded_time(const Medium& medium, const RecordHeader& header);

} // namespace iso9660
