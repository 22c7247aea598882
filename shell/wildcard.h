// Wildcards: * is any run of characters, ? is one, and [a-z] or [!a-z] is one from a set.
#pragma once

#include "shell/string_list.h"

namespace shell {

constexpr bool has_wildcard(StringView text) {
    return text.contains('*') || text.contains('?') || text.contains('[');
}

// Letter case is ignored. As in DOS, "*.*" also matches a name with no dot.
bool matches(StringView pattern, StringView name);

// Adds the paths that match to `paths`, or the pattern itself if none does. Wildcards may stand in
// any part of the path, but a part that is some entry's very name means that entry alone.
Result<void> expand(StringView pattern, StringView directory, StringList& paths);

} // namespace shell
