// Integers stored as bytes in a stated order. They have no alignment, so a struct made of them
// has exactly the layout that a specification draws.
#pragma once

#include "kernel/lib/types.h"

template <class T, bool big_endian>
struct Stored {
    u8 bytes[sizeof(T)];

    constexpr Stored() = default;
    constexpr Stored(T value) : bytes{} {
#pragma GCC unroll 8
        for (usize i = 0; i < sizeof(T); i++)
            bytes[place(i)] = static_cast<u8>(value >> (8 * i));
    }
    constexpr operator T() const {
        T value = 0;
#pragma GCC unroll 8
        for (usize i = 0; i < sizeof(T); i++)
            value |= static_cast<T>(static_cast<T>(bytes[place(i)]) << (8 * i));
        return value;
    }

private:
    static constexpr usize place(usize i) {
        return big_endian ? sizeof(T) - 1 - i : i;
    }
};

using Le16 = Stored<u16, false>;
using Le32 = Stored<u32, false>;
using Le64 = Stored<u64, false>;
using Be16 = Stored<u16, true>;
using Be32 = Stored<u32, true>;
