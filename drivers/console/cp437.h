// Code page 437: the characters of the VGA's font, and of DOS.
#pragma once

#include "kernel/lib/types.h"

namespace cp437 {

// A character that the code page lacks becomes a look-alike, or else a small square.
u8 from_unicode(u32 code_point);
// Bytes below 80h are taken as ASCII.
u32 to_unicode(u8 byte);
// What the font draws for a byte, which is never a control character.
u32 picture_of(u8 byte);

} // namespace cp437
