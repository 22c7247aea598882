// The PS/2 keyboard, with the US layout. Keys become the bytes that an ANSI terminal would send.
#pragma once

#include "kernel/lib/format.h"
#include "kernel/ports.h"

namespace console {

struct KeyPlace {
    u8 key = 0; // its scan code; 0 if no key has the character
    bool shifted = false;
};
KeyPlace place_of(char character);

// Scan code set 1, which the 8042 controller translates every keyboard's codes to.
class ScanCodeDecoder {
public:
    void feed(u8 code, Writer& typed);

private:
    void press(u8 key, bool extended, Writer& typed) const;
    bool press_function_key(u8 key, Writer& typed) const;

    bool extended_ = false;
    u8 pause_bytes_left_ = 0;
    u8 shifts_ = 0;   // one bit for the left key and one for the right
    u8 controls_ = 0; // likewise
    u8 alts_ = 0;
    bool caps_held_ = false;
    bool caps_lock_ = false;
    bool num_held_ = false;
    bool num_lock_ = false;
};

class Keyboard {
public:
    // False if there is no controller. The BIOS has set it up, with IRQ 1 and translation on.
    bool initialize(Ports& ports);
    void read_keys(Writer& typed);

private:
    Ports* ports_ = nullptr;
    ScanCodeDecoder decoder_;
};

} // namespace console
