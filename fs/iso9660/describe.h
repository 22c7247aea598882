// The structures of a volume as text, for `volume` and `stat`. Reading needs none of this.
#pragma once

#include "fs/iso9660/medium.h"
#include "fs/volume.h"

namespace iso9660 {

// `shown` is the descriptor whose path table is listed.
Result<void> describe_volume(const Medium& medium, u32 session_start, const Descriptor& shown,
                             Writer& out);
Result<void> describe_node(const Medium& medium, const fs::Node& node, Writer& out);

// A line "name: time and zone", unless no time is recorded.
void describe_time(Writer& out, StringView name, const fs::DateTime& time);

struct FlagName {
    u32 mask;
    const char* name;
};

// Ends a line with the names of the flags that are set, in brackets.
void end_with_flags(Writer& out, u32 flags, Span<const FlagName> names);

} // namespace iso9660
