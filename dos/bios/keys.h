// From the bytes that a terminal sends to the keys that a PC's BIOS reports.
#pragma once

#include "kernel/lib/string_view.h"

namespace dos::bios {

// As in the shift flags of the data area.
enum Modifier : u8 { shift_held = 0x02, control_held = 0x04, alt_held = 0x08 };

// In place of a character, this marks the grey cursor keys of the enhanced keyboard.
inline constexpr u8 grey_key = 0xE0;

constexpr u16 without_grey_mark(u16 key) {
    return (key & 0xFF) == grey_key && key != grey_key ? key - grey_key : key;
}

struct Keystroke {
    u8 length = 0;    // of its bytes; 0 if more must come
    u16 code = 0;     // scan code and character, as from INT 16h, 10h; 0 if a PC has no such key
    u8 key = 0;       // as the keyboard itself sends it; 0 for a character that is on no key
    u8 modifiers = 0; // the keys to hold down with it
};

// The first key in `input`, which must not be empty. `no_more` makes do with what there is: that is
// how Esc is told from the start of a sequence.
Keystroke decode_key(StringView input, bool no_more);

} // namespace dos::bios
