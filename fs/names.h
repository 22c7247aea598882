// Turns recorded bytes into names that are safe to show and possible to type, and compares them.
//
// Valid UTF-8 stands as it is. These become %XX: control characters, bytes that are not UTF-8
// (Shift-JIS, code pages), and a 5Ch that is the second byte of a Shift-JIS pair, which would
// otherwise be read as a backslash. Text that is already safe passes through unchanged.
#pragma once

#include "fs/volume.h"

namespace fs {

constexpr bool starts_shift_jis_pair(u32 byte) {
    return (byte >= 0x81 && byte <= 0x9F) || (byte >= 0xE0 && byte <= 0xFC);
}

// For labels, link targets and typed paths: '/' is kept.
void write_safe(Writer& out, StringView raw);

// For one name: '/' is escaped too, and so are the names "." and "..".
void set_name(Name& name, StringView raw);

// The lower-case form of a Latin, Greek, Cyrillic or Armenian letter; anything else as it is.
u32 fold_case(u32 code_point);
bool same_ignoring_case(StringView a, StringView b);
// Equal for names that are the same but for case.
u64 hash_ignoring_case(StringView name);

} // namespace fs
