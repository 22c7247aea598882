// The BIOS of one Computer, and the hardware that a program believes it has. DOS reaches the
// console through this class.
#pragma once

#include "dos/bios/clock.h"
#include "dos/bios/code_page.h"
#include "dos/bios/keyboard.h"
#include "dos/bios/ports.h"
#include "dos/bios/teletype.h"

namespace dos {

class Computer;

class Bios : Pinned {
public:
    explicit Bios(Computer& pc);

    // Fills in the data area and the ROM, and takes over the console's screen as it stands.
    Result<void> power_on();
    // For a driver's Computer. A driver may be CON itself, so its BIOS uses the built-in console.
    void serve_a_driver() { con.serve_a_driver(); }
    void serve_a_job(Writer& output) { con.serve_a_job(output); }
    // After a program or a driver's INIT, however it ended: shows its last output and makes the
    // terminal plain. Keys that it has not taken stay for the shell.
    void finish();

    // What DOS's CON does with output: code page 437, with ANSI.SYS's sequences.
    void write(ConstBytes text);
    // What it does for input. A key with no character comes as 0 and then its scan code.
    Result<u8> read_character();
    // Leaves the character to be read. Polling in a tight loop sleeps.
    Result<bool> peek_character(u8& next);
    // Forgets what the BIOS holds. Type-ahead in the console stays: it may be a script's next line.
    void discard_keys();

    // Whole keys: a scan code and a character. 0 is none.
    Result<u16> read_key();
    Result<u16> peek_key();

    // Brings the terminal up to date. Every tick of 55 ms does so too.
    void show();
    // Sleeps for a moment, and lets the program's interrupt handlers run.
    Result<void> idle();
    void on_tick();

    bios::Con con;
    bios::Screen screen;
    bios::InterruptController interrupts;
    bios::Clock clock; // call clock.follow_time_of_day() after setting the time
    bios::Keyboard keyboard;
    bios::Teletype teletype;
    bios::PortBus ports;
    bool has_waited_for_person = false; // since a driver's watchdog last cleared this

private:
    Result<void> wait_for_person();

    Computer& pc_;
    u32 polls_ = 0;
    Milliseconds polled_at_ = 0;
    u8 scan_code_due_ = 0; // the second half of a key with no character
};

} // namespace dos
