// What DOS knows of the programs in one Computer. The rest lies in real-mode memory, where
// programs expect it: see psp.h and arena.h.
#pragma once

#include "dos/layout.h"
#include "kernel/lib/result.h"

namespace dos {

class Computer;

inline constexpr u16 true_version = 0x0005; // 5.00

struct Processes {
    enum class Ending : u8 { normal, control_c, critical_error, resident };

    // Writes DOS's data, the root PSP, and one free block of all memory.
    void power_on(Computer& pc);
    // Debuggers and resident programs read and change the current PSP in DOS's data itself. Call
    // this before and after a service: whichever side has changed it wins.
    void share_current_psp(Computer& pc);

    u16 current_psp = root_psp;
    u16 shared_psp = 0; // as last put in DOS's data
    u16 first_psp = 0;  // the program that the shell ran; 0 in a driver's Computer
    u8 exit_code = 0;   // of the last program to end
    Ending ending = Ending::normal;
    u8 allocation_strategy = 0;
    u8 upper_memory_wish = 0;
    bool checks_break = false;
    bool verifies = false;
};

// Ends the current program as function 4Ch does. Its parent goes on, or else the run stops.
Result<void> end_program(Computer& pc, u8 code, Processes::Ending ending);

} // namespace dos
