// The keyboard: the ring of keys in the data area, and IRQ 1 for programs that hook it.
//
// A key is only offered to the program: its bytes stay in the console until the ring shows that it
// has been taken. So whatever a program does not use is still there for the shell.
#pragma once

#include "dos/bios/con.h"
#include "dos/bios/interrupts.h"
#include "dos/bios/keys.h"

namespace dos::bios {

class Keyboard : Pinned {
public:
    Keyboard(Monitor& pc, Con& con, InterruptController& interrupts)
        : pc_(pc), con_(con), interrupts_(interrupts) {}
    void power_on();
    void finish();

    // Offers the console's next key, if the ring is empty.
    void poll();
    // The ring. A key is a scan code and a character; 0 is none.
    u16 next() const;
    void drop_next();
    bool store(u16 key); // false if it is full
    void clear();

    // The keyboard controller, and the BIOS's handler of its interrupt.
    u8 scan_code() const { return scan_code_; }
    void handle_interrupt();

private:
    void settle_offer();
    void offer();
    bool press_alt_first();
    void show_modifiers();
    Keystroke look_at_console();
    void start_scan_codes();
    void send_scan_code();

    Monitor& pc_;
    Con& con_;
    InterruptController& interrupts_;

    Keystroke key_;
    Con::Input key_bytes_; // empty unless key_ is on its way, or on offer
    bool on_offer_ = false;
    u16 offer_slot_ = 0;
    Milliseconds incomplete_since_ = tasks::no_deadline;
    u8 modifiers_down_ = 0;   // by the scan codes
    u8 modifiers_of_key_ = 0; // of the last key offered
    Milliseconds modifiers_held_until_ = 0;
    Milliseconds key_due_ = 0;
    Text<6> scan_codes_due_;
    u8 scan_code_ = 0;
};

} // namespace dos::bios
