// The volume descriptor through which MSCDEX sees a disc. It knows nothing of Joliet or Rock Ridge.
#pragma once

#include "fs/cd_drive.h"
#include "fs/iso9660/descriptors.h"

namespace mscdex {

struct Preferred {
    iso9660::DescriptorSet set;
    iso9660::Descriptor descriptor;

    bool is_kanji() const;
};

// From the disc that is in the drive now.
Result<void> read_preferred(fs::CdDrive& drive, Preferred& found);

} // namespace mscdex
