// The program segment prefix: the 256 bytes that DOS puts before each program.
#pragma once

#include "dos/monitor/cpu.h"

namespace dos {

struct Psp {
    static constexpr u16 paragraphs = 0x10;
    static constexpr usize max_tail = 126;
    static constexpr FarPointer first_saved_vector = far(0, 0x22 * sizeof(FarPointer));

    struct Fcb {
        u8 drive; // 0 is the current one, and 1 is A:
        u8 name[11];
        u8 rest[4];
    };

    u8 exit_call[2]; // INT 20h
    Le16 memory_end;
    u8 unused_04;
    u8 far_call_opcode; // CP/M's CALL 5
    FarPointer cpm_entry;
    FarPointer saved_vectors[3]; // 22h (where the parent goes on), 23h and 24h
    Le16 parent;
    u8 handles[20];
    Le16 environment;
    FarPointer stack; // while a child runs
    Le16 handle_count;
    FarPointer handle_table;
    FarPointer previous_psp;
    u8 unused_3c[4];
    Le16 version; // what function 30h tells this program
    u8 unused_42[14];
    u8 dos_call[12]; // INT 21h, RETF
    Fcb fcbs[2];
    u8 unused_7c[4];
    u8 tail_length;
    u8 tail[max_tail + 1]; // ends with a CR
};
static_assert(sizeof(Psp) == 0x100 && offsetof(Psp, environment) == 0x2C &&
              offsetof(Psp, dos_call) == 0x50 && offsetof(Psp, fcbs) == 0x5C);

} // namespace dos
