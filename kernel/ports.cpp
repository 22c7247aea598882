#include "kernel/ports.h"

namespace {

template <class T>
T in(u16 port) {
    T value;
    asm volatile("in %1, %0" : "=a"(value) : "d"(port) : "memory");
    return value;
}

template <class T>
void out(u16 port, T value) {
    asm volatile("out %0, %1" : : "a"(value), "d"(port) : "memory");
}

class PcPorts final : public Ports {
public:
    u8 in8(u16 port) override { return in<u8>(port); }
    u16 in16(u16 port) override { return in<u16>(port); }
    u32 in32(u16 port) override { return in<u32>(port); }
    void out8(u16 port, u8 value) override { out(port, value); }
    void out16(u16 port, u16 value) override { out(port, value); }
    void out32(u16 port, u32 value) override { out(port, value); }

    void in_block(u16 port, Bytes to, bool wide) override {
        u8* place = to.data();
        usize pairs = wide ? to.size() / 4 : 0;
        usize words = to.size() / 2 - pairs * 2;
        asm volatile("rep insl" : "+D"(place), "+c"(pairs) : "d"(port) : "memory");
        asm volatile("rep insw" : "+D"(place), "+c"(words) : "d"(port) : "memory");
    }

    void out_block(u16 port, ConstBytes from, bool wide) override {
        const u8* place = from.data();
        usize pairs = wide ? from.size() / 4 : 0;
        usize words = from.size() / 2 - pairs * 2;
        asm volatile("rep outsl" : "+S"(place), "+c"(pairs) : "d"(port) : "memory");
        asm volatile("rep outsw" : "+S"(place), "+c"(words) : "d"(port) : "memory");
    }
};

constinit PcPorts the_ports;

} // namespace

constinit Ports& pc_ports = the_ports;
