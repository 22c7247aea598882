#include "drivers/console/keyboard.h"

#include "drivers/console/input_queue.h"

namespace console {
namespace {

constexpr u16 data_port = 0x60;
constexpr u16 status_port = 0x64;
constexpr u8 output_full = 0x01;
constexpr u8 from_mouse = 0x20;
constexpr u8 floating_bus = 0xFF;
constexpr usize max_bytes_at_once = 32;

constexpr u8 extended_prefix = 0xE0;
constexpr u8 pause_prefix = 0xE1;
constexpr u8 released = 0x80;

constexpr u8 control_key = 0x1D;
constexpr u8 left_shift_key = 0x2A;
constexpr u8 right_shift_key = 0x36;
constexpr u8 alt_key = 0x38;
constexpr u8 caps_lock_key = 0x3A;
constexpr u8 num_lock_key = 0x45;
constexpr u8 first_keypad_key = 0x47;

// Indexed by scan code.
constexpr char plain[] = "\0\0331234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
constexpr char shifted[] = "\0\033!@#$%^&*()_+\b\tQWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";
static_assert(sizeof plain == caps_lock_key + 1 && sizeof shifted == sizeof plain);

// The grey cursor keys have the keypad's codes, after the extended prefix.
constexpr StringView keypad_digits = "789-456+1230.";
constexpr const char* keypad_moves[] = {"\033[H",  "\033[A",  "\033[5~", "-",      "\033[D",
                                        "",        "\033[C",  "+",       "\033[F", "\033[B",
                                        "\033[6~", "\033[2~", "\033[3~"};

// F1 to F12, and their numbers in a VT220's sequences.
constexpr struct {
    u8 key, number;
} function_keys[] = {{0x3B, 11}, {0x3C, 12}, {0x3D, 13}, {0x3E, 14}, {0x3F, 15}, {0x40, 17},
                     {0x41, 18}, {0x42, 19}, {0x43, 20}, {0x44, 21}, {0x57, 23}, {0x58, 24}};

void track(u8& held, bool right, bool down) {
    const u8 bit = right ? 2 : 1;
    held = down ? held | bit : held & ~bit;
}

// A key that is held down repeats, but toggles only once.
void toggle(bool& lock, bool& held, bool down) {
    if (!replace(held, down) && down)
        lock = !lock;
}

} // namespace

KeyPlace place_of(char character) {
    for (u8 key = 0; key < sizeof plain && character != 0; key++)
        if (plain[key] == character || shifted[key] == character)
            return {key, plain[key] != character};
    return {};
}

void ScanCodeDecoder::feed(u8 code, Writer& typed) {
    if (pause_bytes_left_ > 0) {
        pause_bytes_left_--;
        return;
    }
    if (code == pause_prefix) {
        pause_bytes_left_ = 2;
        return;
    }
    const bool extended = replace(extended_, code == extended_prefix);
    const bool down = (code & released) == 0;
    const u8 key = code & ~released;
    if (key == left_shift_key || key == right_shift_key) {
        if (!extended) // keyboards wrap the grey keys in made-up shifts
            track(shifts_, key == right_shift_key, down);
    } else if (key == control_key) {
        track(controls_, extended, down);
    } else if (key == alt_key) {
        track(alts_, extended, down);
    } else if (key == caps_lock_key) {
        toggle(caps_lock_, caps_held_, down);
    } else if (key == num_lock_key) {
        toggle(num_lock_, num_held_, down);
    } else if (down) {
        press(key, extended, typed);
    }
}

bool ScanCodeDecoder::press_function_key(u8 key, Writer& typed) const {
    // As xterm numbers them.
    const int modifiers =
        1 + (shifts_ != 0 ? 1 : 0) + (alts_ != 0 ? 2 : 0) + (controls_ != 0 ? 4 : 0);
    for (const auto& each : function_keys) {
        if (each.key == key) {
            print(typed, modifiers == 1 ? "\033[{}~" : "\033[{};{}~", each.number, modifiers);
            return true;
        }
    }
    return false;
}

void ScanCodeDecoder::press(u8 key, bool extended, Writer& typed) const {
    if (!extended && press_function_key(key, typed))
        return;
    if (key >= first_keypad_key) {
        const usize index = key - first_keypad_key;
        if (index >= keypad_digits.size())
            return;
        return typed.write(num_lock_ && !extended ? keypad_digits.substr(index, 1)
                                                  : keypad_moves[index]);
    }
    if (key >= sizeof plain || plain[key] == 0)
        return;
    const char base = plain[key];
    if (extended) {
        if (base == '\r' || base == '/') // the keypad's; the rest are media keys
            typed.put(base);
    } else if (alts_ != 0) {
        print(typed, "\033[{};3u", static_cast<u8>(base)); // ESC and the letter would be two keys
    } else if (base == '\t' && shifts_ != 0) {
        typed.write("\033[Z");
    } else if (controls_ != 0 && is_letter(base)) {
        typed.put(control(base));
    } else {
        typed.put((shifts_ != 0) != (caps_lock_ && is_letter(base)) ? shifted[key] : base);
    }
}

bool Keyboard::initialize(Ports& ports) {
    ports_ = &ports;
    return ports.in8(status_port) != floating_bus;
}

void Keyboard::read_keys(Writer& typed) {
    for (usize i = 0; i < max_bytes_at_once; i++) {
        const u8 status = ports_->in8(status_port);
        if ((status & output_full) == 0)
            return;
        const u8 code = ports_->in8(data_port);
        if ((status & from_mouse) == 0)
            decoder_.feed(code, typed);
    }
}

} // namespace console
