// Apple's extensions to ISO 9660: a file's Macintosh type and creator, or its ProDOS type.
#pragma once

#include "fs/iso9660/records.h"
#include "kernel/lib/format.h"

namespace iso9660::apple {

// Prints nothing if the record has no such data.
void describe(const Medium& medium, const Record& record, Writer& out);

} // namespace iso9660::apple
