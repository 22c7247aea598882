// The I/O port space. Drivers are handed a Ports, so host tests can put a model behind it.
#pragma once

#include "kernel/lib/span.h"

class Ports {
public:
    virtual u8 in8(u16 port) = 0;
    virtual u16 in16(u16 port) = 0;
    virtual u32 in32(u16 port) = 0;
    virtual void out8(u16 port, u8 value) = 0;
    virtual void out16(u16 port, u16 value) = 0;
    virtual void out32(u16 port, u32 value) = 0;
    // Moves an even number of bytes through one 16-bit data port. With `wide`, pairs of words
    // go in one 32-bit access, which only a PCI controller understands.
    virtual void in_block(u16 port, Bytes to, bool wide) = 0;
    virtual void out_block(u16 port, ConstBytes from, bool wide) = 0;

protected:
    ~Ports() = default;
};

// The real machine's ports.
extern Ports& pc_ports;
