// 7.5: a file identifier is NAME.EXTENSION;VERSION, of which people want to see the least.
#pragma once

#include "kernel/lib/string_view.h"

namespace iso9660 {

// Other versions stay, so that several versions of one file keep distinct names.
inline StringView without_first_version(StringView name) {
    const usize size = name.size();
    return size > 2 && name[size - 2] == ';' && name[size - 1] == '1' ? name.substr(0, size - 2)
                                                                      : name;
}

inline StringView without_any_version(StringView name) {
    usize end = name.size();
    while (end > 0 && is_digit(name[end - 1]))
        end--;
    return end > 1 && end < name.size() && name[end - 1] == ';' ? name.substr(0, end - 1) : name;
}

// The full stop is recorded even when there is no extension.
inline StringView without_full_stop(StringView name) {
    return name.size() > 1 && name.back() == '.' ? name.substr(0, name.size() - 1) : name;
}

} // namespace iso9660
