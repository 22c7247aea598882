// A tap on the cable between a channel and its drives. It passes everything on, records each port
// access for the trace, and is where `fault` loses an interrupt or stalls a command.
#pragma once

#include "drivers/ide/channel.h"

namespace ide {

// What a port is wired to. Values below `control` are a Register.
enum class Wire : u8 { control = 8, dma_command, dma_status = 11, dma_table = 13 };

class Tap final : public Ports {
public:
    Tap(const ChannelAddress& address, bool wide, u16 bus_master_port)
        : channel(*this, address, wide, bus_master_port), address_(address),
          bus_master_port_(bus_master_port) {}

    void on_interrupt();

    u8 in8(u16 port) override;
    u16 in16(u16 port) override { return pc_ports.in16(port); }
    u32 in32(u16 port) override { return pc_ports.in32(port); }
    void out8(u16 port, u8 value) override;
    void out16(u16 port, u16 value) override { pc_ports.out16(port, value); }
    void out32(u16 port, u32 value) override;
    void in_block(u16 port, Bytes to, bool wide) override;
    void out_block(u16 port, ConstBytes from, bool wide) override;

    Channel channel;

private:
    Wire wire_of(u16 port) const;
    void record(bool out, u16 port, u32 value) const;

    ChannelAddress address_;
    u16 bus_master_port_;
    bool stalled_ = false;
};

} // namespace ide
