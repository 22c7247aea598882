// Faults on demand, so that recovery can be watched. The `fault` command sets these; ide/tap.cpp
// and the function below act on them, and the drivers find out only as they would for real.
#pragma once

#include "drivers/packet.h"

namespace faults {

inline u32 interrupts_to_lose = 0; // the next ones, of any IDE channel
inline u32 commands_to_stall = 0;  // likewise; a reset ends each stall

struct BadSector {
    const PacketClient* drive = nullptr;
    u32 sector = 0;
};
inline BadSector bad_sector;

// Turns a read that has crossed the bad sector into the refusal that a drive would give.
void spoil(const PacketClient& drive, PacketCommand& command);

} // namespace faults
