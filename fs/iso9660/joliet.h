// Joliet: a second tree, under a supplementary descriptor, whose names are big-endian UTF-16.
#pragma once

#include "fs/iso9660/volume.h"

namespace iso9660::joliet {

// 1 to 3, or 0 if the descriptor is not Joliet's.
u8 level(const Descriptor& descriptor);

// Not yet safe: half a surrogate pair is encoded as it stands, for fs/names.h to escape.
using Utf8 = Text<max_record_length / 2 * 3>;
Utf8 to_utf8(ConstBytes utf16);

class Volume final : public iso9660::Volume {
public:
    using iso9660::Volume::Volume;

    StringView format() const override { return "ISO 9660 + Joliet"; }
    Result<bool> interpret(const Record& record, fs::Entry& entry) override;
};

} // namespace iso9660::joliet
