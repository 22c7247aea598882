// The processor as a real-mode program sees it.
#pragma once

#include "kernel/lib/endian.h"

namespace dos {

inline constexpr u32 paragraph_size = 16;
inline constexpr u32 segment_size = 64 * KiB;

// As it lies in memory: the offset first.
struct FarPointer {
    Le16 offset{0};
    Le16 segment{0};

    constexpr u32 linear() const { return segment * paragraph_size + offset; }
    constexpr bool is_null() const { return segment == 0 && offset == 0; }
    // Wraps within the segment, as the processor does.
    constexpr FarPointer operator+(u32 bytes) const {
        return {static_cast<u16>(offset + bytes), segment};
    }
    constexpr bool operator==(const FarPointer& other) const {
        return offset == other.offset && segment == other.segment;
    }
};

constexpr FarPointer far(u16 segment, u16 offset) {
    return {offset, segment};
}

// A 32-bit argument in two registers, such as CX:DX.
constexpr u32 join(u16 high, u16 low) {
    return u32{high} << 16 | low;
}

enum Flag : u32 {
    carry_flag = 1 << 0,
    always_set_flag = 1 << 1,
    zero_flag = 1 << 6,
    trap_flag = 1 << 8,
    interrupt_flag = 1 << 9,
    direction_flag = 1 << 10,
};

// In the order in which PUSHAD leaves them.
struct GeneralRegisters {
    // clang-format off
    union { u32 edi; u16 di; };
    union { u32 esi; u16 si; };
    union { u32 ebp; u16 bp; };
    union { u32 esp; u16 sp; };
    union { u32 ebx; u16 bx; struct { u8 bl, bh; }; };
    union { u32 edx; u16 dx; struct { u8 dl, dh; }; };
    union { u32 ecx; u16 cx; struct { u8 cl, ch; }; };
    union { u32 eax; u16 ax; struct { u8 al, ah; }; };
    // clang-format on
};

struct Cpu : GeneralRegisters {
    u16 cs = 0, ds = 0, es = 0, ss = 0, fs = 0, gs = 0;
    u16 ip = 0;
    u32 flags = always_set_flag | interrupt_flag; // the interrupt flag is only the program's own

    bool has(Flag flag) const { return (flags & flag) != 0; }
    void set(Flag flag, bool value) { flags = value ? flags | flag : flags & ~flag; }
    FarPointer next_instruction() const { return far(cs, ip); }
    // Where most calls have their argument.
    FarPointer ds_dx() const { return far(ds, dx); }
    void jump(FarPointer target) {
        cs = target.segment;
        ip = target.offset;
    }
};

} // namespace dos
