// The I/O ports that a program sees. None of them is the real one.
#pragma once

#include "kernel/lib/result.h"

namespace dos {
class Computer;
}

namespace dos::bios {

// A file of registers behind an index. Those of the VGA only remember, but for the cursor's.
template <usize count>
struct IndexedRegisters {
    u8 index = 0;
    u8 values[count]{};
    u8& selected() { return values[index % count]; }
};

class PortBus : Pinned {
public:
    explicit PortBus(Computer& pc) : pc_(pc) {}

    Result<u8> read(u16 port);
    Result<void> write(u16 port, u8 value);

    // INT 10h reaches these too.
    IndexedRegisters<32> attributes{0, {0,    1,    2,    3,    4,    5,    0x14, 7, 0x38, 0x39,
                                        0x3A, 0x3B, 0x3C, 0x3D, 0x3E, 0x3F, 0x0C, 0, 0x0F, 0x08}};
    u8 palette[256 * 3]{};

private:
    static constexpr usize most_ports_logged = 8;

    Result<void> meet_empty_port(u16 port);
    u8* plain_register(u16 port);
    u8 read_system_control();
    u8 read_video_status();
    u8 read_crt();
    void write_crt(u8 value);

    Computer& pc_;
    u8 system_control_ = 0;
    u8 slave_mask_ = 0xFF;
    u8 miscellaneous_output_ = 0x67;
    u8 palette_mask_ = 0xFF;
    u8 status_reads_ = 0;
    u64 refresh_announced_ = 0;
    u64 frame_announced_ = 0;
    IndexedRegisters<32> crt_;
    IndexedRegisters<8> sequencer_;
    IndexedRegisters<16> graphics_;
    bool attribute_value_next_ = false;
    usize palette_place_ = 0;
    u16 logged_[most_ports_logged]{};
    usize logged_count_ = 0;
};

} // namespace dos::bios
