// Names as DOS programs spell them: 8.3, in code page 437, perhaps with wildcards.
#pragma once

#include "drivers/device.h"
#include "fs/short_name.h"
#include "fs/volume.h"
#include "kernel/lib/endian.h"

namespace dos {

using fs::ShortName;
using DosPath = Text<255>;

namespace attribute {
inline constexpr u8 read_only = 0x01, hidden = 0x02, system = 0x04, label = 0x08;
inline constexpr u8 directory = 0x10, archive = 0x20, device = 0x40;
inline constexpr u8 changeable = read_only | hidden | system | archive;
} // namespace attribute

constexpr bool is_slash(char c) {
    return c == '\\' || c == '/';
}
u8 upper_case(u8 character);

// As DOS does it: each part is cut to size, and '*' fills the rest of its part with '?'.
// False unless all of `text` is one name.
bool parse_name(StringView text, ShortName& name);
// The same for a volume's UTF-8 name, but false if anything other than case would be lost.
bool fits_dos(StringView native, ShortName& name);
// The first 11 characters, with '_' for any that the code page lacks.
ShortName to_padded(StringView native);
Text<36> to_native(const ShortName& name);

// The start of a file control block.
struct FcbName {
    u8 drive = 0; // 1 is A:
    ShortName name;
};
// Function 29h, with its AL as `options`. Takes what it has parsed off `text`.
// True if that included a drive.
bool parse_fcb_name(StringView& text, u8 options, FcbName& fcb);

bool has_wildcards(const ShortName& name);
bool matches(const ShortName& pattern, const ShortName& name);

u8 attributes_of(fs::Volume& volume, const fs::Node& node);
u32 size_of(const fs::Node& node);

struct Stamp {
    Le16 time{0};
    Le16 date{0};

    bool operator==(const Stamp& other) const { return time == other.time && date == other.date; }
};
Stamp stamp_of(const fs::DateTime& when);

// The device that a name stands for, whatever its extension; or null.
Device* device_called(const ShortName& name);

} // namespace dos
