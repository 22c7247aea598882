// What stands for a kernel device in real mode: a header, and the two routines that it names.
#pragma once

#include "dos/computer.h"
#include "drivers/bpb.h"

namespace dos {

struct Proxy {
    struct Store {
        u8 opcode[3];
        Le16 address{0};
    };
    static constexpr u8 retf = 0xCB;

    RealHeader header{};
    FarPointer request;

    // Strategy. Neither routine changes a register or a flag.
    Store save_offset{{0x2E, 0x89, 0x1E}};  // MOV [CS:request], BX
    Store save_segment{{0x2E, 0x8C, 0x06}}; // MOV [CS:request + 2], ES
    u8 end_of_strategy = retf;

    // Interrupt. The service tells the device by the segment that called it.
    u8 call_far = 0x9A;
    FarPointer service = Computer::far_service(Computer::device_interrupt);
    u8 end_of_interrupt = retf;

    // What a block device's answers point at.
    Bpb bpb{};
    char label[16] = "NO NAME";
};
static_assert(sizeof(Proxy) % 16 == 0, "each starts a segment");

} // namespace dos
