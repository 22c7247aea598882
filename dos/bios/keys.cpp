#include "dos/bios/keys.h"

#include "drivers/console/cp437.h"
#include "drivers/console/escape_parser.h"
#include "drivers/console/keyboard.h"
#include "kernel/lib/utf8.h"

namespace dos::bios {

namespace {

constexpr char escape = '\x1b';
constexpr char rubout = '\x7f';

// A key with no character, and its scan codes alone and with Shift, Ctrl and Alt.
struct SpecialKey {
    char letter; // ESC [ letter
    u8 number;   // ESC [ number ~
    u8 key;
    u8 alone, shifted, with_control, with_alt;
    u8 character;
};

constexpr SpecialKey cursor_key(char letter, u8 number, u8 key, u8 with_control) {
    return {letter, number, key, key, key, with_control, static_cast<u8>(key + 0x50), grey_key};
}

// F1 to F10.
constexpr SpecialKey function_key(char letter, u8 number, u8 which) {
    const auto from = [which](u8 f1) { return static_cast<u8>(f1 + which - 1); };
    return {letter, number, from(0x3B), from(0x3B), from(0x54), from(0x5E), from(0x68), 0};
}

constexpr SpecialKey special_keys[] = {
    cursor_key('A', 0, 0x48, 0x8D), // up
    cursor_key('B', 0, 0x50, 0x91), // down
    cursor_key('C', 0, 0x4D, 0x74), // right
    cursor_key('D', 0, 0x4B, 0x73), // left
    cursor_key('H', 1, 0x47, 0x77), // Home
    cursor_key(0, 7, 0x47, 0x77),   // rxvt's
    cursor_key('F', 4, 0x4F, 0x75), // End
    cursor_key(0, 8, 0x4F, 0x75),   // rxvt's
    cursor_key(0, 2, 0x52, 0x92),   // Insert
    cursor_key(0, 3, 0x53, 0x93),   // Delete
    cursor_key(0, 5, 0x49, 0x84),   // Page Up
    cursor_key(0, 6, 0x51, 0x76),   // Page Down
    function_key('P', 11, 1),
    function_key('Q', 12, 2),
    function_key('R', 13, 3),
    function_key('S', 14, 4),
    function_key(0, 15, 5),
    function_key(0, 17, 6),
    function_key(0, 18, 7),
    function_key(0, 19, 8),
    function_key(0, 20, 9),
    function_key(0, 21, 10),
    {0, 23, 0x57, 0x85, 0x87, 0x89, 0x8B, 0},  // F11
    {0, 24, 0x58, 0x86, 0x88, 0x8A, 0x8C, 0},  // F12
    {'Z', 0, 0x0F, 0x0F, 0x0F, 0x94, 0xA5, 0}, // Shift-Tab
};

Keystroke character_key(u32 code_point, u8 length) {
    constexpr u8 control_offset = 0x40;
    const u8 character = code_point == '\n'     ? '\r'
                         : code_point == rubout ? '\b'
                                                : cp437::from_unicode(code_point);
    console::KeyPlace place = console::place_of(static_cast<char>(character));
    u8 modifiers = place.shifted ? shift_held : 0;
    if (place.key == 0 && character < ' ') {
        place = console::place_of(static_cast<char>(character + control_offset));
        modifiers = control_held;
    }
    return {length, static_cast<u16>(place.key << 8 | character), place.key, modifiers};
}

Keystroke sequence_key(u32 letter, Span<const u16> parameters, u8 length) {
    // xterm's second parameter is 1 plus these.
    constexpr u8 xterm_shift = 1, xterm_alt = 2, xterm_control = 4;
    const u8 held = parameters.size() > 1 && parameters[1] > 0 ? parameters[1] - 1 : 0;
    const u8 modifier = (held & xterm_alt) != 0       ? alt_held
                        : (held & xterm_control) != 0 ? control_held
                        : (held & xterm_shift) != 0   ? shift_held
                                                      : 0;
    if (letter == 'u' && modifier == alt_held) { // the first parameter is a character
        constexpr u8 key_of_1 = 0x02, key_of_equals = 0x0D, alt_1 = 0x78;
        const u8 key = console::place_of(static_cast<char>(parameters[0])).key;
        const u8 scan = key >= key_of_1 && key <= key_of_equals ? key - key_of_1 + alt_1 : key;
        return {length, static_cast<u16>(scan << 8), key, alt_held};
    }
    for (const SpecialKey& each : special_keys) {
        if (letter == '~' ? each.number == 0 || each.number != parameters[0]
                          : static_cast<u8>(each.letter) != letter)
            continue;
        const u8 scan = modifier == alt_held       ? each.with_alt
                        : modifier == control_held ? each.with_control
                        : modifier == shift_held   ? each.shifted
                                                   : each.alone;
        const u8 character = modifier == alt_held ? 0 : each.character;
        return {length, static_cast<u16>(scan << 8 | character), each.key, modifier};
    }
    return {length};
}

} // namespace

Keystroke decode_key(StringView input, bool no_more) {
    if (input[0] != escape) {
        if (input.size() < utf8::sequence_length(input[0]) && !no_more)
            return {};
        const utf8::Decoded first = utf8::decode(input);
        return first.valid ? character_key(first.code_point, first.length) : Keystroke{1};
    }
    using Found = console::EscapeParser::Found;
    console::EscapeParser parser;
    parser.feed(escape);
    for (usize i = 1; i < input.size(); i++) {
        const Found found = parser.feed(input[i]);
        if (found == Found::sequence)
            return sequence_key(parser.code(), parser.parameters(), i + 1);
        if (found == Found::character || input[i] < ' ' || input[i] > '~')
            return character_key(escape, 1);
    }
    return no_more ? character_key(escape, 1) : Keystroke{};
}

} // namespace dos::bios
