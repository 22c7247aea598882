// El Torito: a boot record among the volume descriptors names a catalogue of boot images.
#pragma once

#include "fs/iso9660/medium.h"
#include "kernel/lib/format.h"

namespace iso9660::el_torito {

// Describes any boot record, and its catalogue if it is El Torito's.
Result<void> describe(const Medium& medium, const Descriptor& boot_record, Writer& out);

} // namespace iso9660::el_torito
