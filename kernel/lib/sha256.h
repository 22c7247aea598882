// SHA-256 (FIPS 180-4).
#pragma once

#include "kernel/lib/format.h"

class Sha256 {
public:
    Sha256();
    void update(ConstBytes bytes);
    // Ends the message, and prints its digest as 64 hexadecimal digits.
    void finish(Writer& out);

private:
    static constexpr usize block_size = 64;

    void compress(ConstBytes block);

    u32 state_[8]{};
    u8 partial_[block_size]{};
    u64 length_ = 0;
};
