// The base of a model whose registers are all one byte wide: it need only give in8 and out8.
#pragma once

#include "kernel/ports.h"

namespace host {

struct BytePorts : Ports {
    u16 in16(u16) override { return 0; }
    u32 in32(u16) override { return 0; }
    void out16(u16, u16) override {}
    void out32(u16, u32) override {}
    void in_block(u16, Bytes, bool) override {}
    void out_block(u16, ConstBytes, bool) override {}
};

} // namespace host
