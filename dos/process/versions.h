// Which version of DOS each program is told of, as with MS-DOS's SETVER.
#pragma once

#include "kernel/lib/text.h"

namespace dos {

struct VersionRule {
    static constexpr StringView any_program = "*";

    Text<12> program; // its 8.3 name, with or without the extension
    u16 version = 0;  // the major number in the low byte
};

Span<const VersionRule> version_rules();
// A version of 0 removes the rule.
Result<void> set_version(StringView program, u16 version);
u16 version_for(StringView dos_path);

} // namespace dos
