// The CRC-32 of zip, gzip and Ethernet.
#pragma once

#include "kernel/lib/span.h"

class Crc32 {
public:
    void update(ConstBytes bytes);
    u32 value() const { return ~state_; }

private:
    u32 state_ = ~u32{0};
};
