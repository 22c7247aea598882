// One real-mode megabyte. A page exists from the first time that it is touched.
//
// Services only ever copy in and out of it, so no pointer or count from a program can reach beyond
// it. Addresses wrap at 1 MiB, as on an 8086.
#pragma once

#include "dos/monitor/cpu.h"
#include "kernel/lib/result.h"
#include "kernel/lib/span.h"
#include "kernel/memory.h"

namespace dos {

class Memory : Pinned {
public:
    static constexpr u32 size = MiB;
    static constexpr u32 page_count = size / memory::page_size;

    Memory() = default;
    ~Memory();
    Result<void> copy_from(const Memory& other);

    // A block runs on past the end of its segment.
    void read(FarPointer from, Bytes to) const;
    void write(FarPointer to, ConstBytes from);

    template <class T>
    T get(FarPointer from) const {
        T value{};
        read(from, bytes_of(value));
        return value;
    }
    template <class T>
    void put(FarPointer to, T value) {
        write(to, bytes_of(value));
    }

    // Null if the kernel has no memory left.
    u8* page(u32 number);
    // True once a write has been lost for that reason. The monitor then ends the program.
    bool exhausted() const { return exhausted_; }

private:
    u8* pages_[page_count]{};
    bool exhausted_ = false;
};

} // namespace dos
