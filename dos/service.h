// The table of what a program can call. A file adds to it by defining a ServiceTable:
//
//     constexpr Service services[] = {{0x21, 0x30, get_version}};
//     const ServiceTable table{services};
#pragma once

#include "dos/computer.h"

namespace dos {

struct Service {
    static constexpr u16 any_function = 0x100;

    u8 interrupt;
    u16 function; // AH
    // A failure that the program should hear of goes in its registers. An Error ends the program.
    Result<void> (*serve)(Computer& pc);
};

// For a vector that is there only to be hooked.
inline Result<void> bare_iret(Computer& /*pc*/) {
    return {};
}

class ServiceTable : Pinned {
public:
    explicit ServiceTable(Span<const Service> services);

    // Null if there is none.
    static const Service* find(u8 interrupt, u8 function);
    static bool serves(u8 interrupt);

private:
    Span<const Service> services_;
    const ServiceTable* next_;
};

} // namespace dos
