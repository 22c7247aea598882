#include "drivers/ide/tap.h"

#include "drivers/faults.h"
#include "kernel/lib/string_view.h"
#include "kernel/trace.h"

namespace ide {

namespace {

constexpr Wire status_wire = static_cast<Wire>(Register::status); // written, it takes commands
constexpr u8 busy = 0x80;

bool inject(u32& remaining, StringView what) {
    if (remaining == 0)
        return false;
    remaining--;
    trace::record(trace::Point::fault, 0, 0, what.bytes());
    return true;
}

} // namespace

void Tap::on_interrupt() {
    if (!inject(faults::interrupts_to_lose, "the driver is not told of this IRQ"))
        channel.on_interrupt();
}

u8 Tap::in8(u16 port) {
    const bool seems_busy =
        stalled_ && (wire_of(port) == status_wire || wire_of(port) == Wire::control);
    const u8 value = seems_busy ? busy : pc_ports.in8(port);
    record(false, port, value);
    return value;
}

void Tap::out8(u16 port, u8 value) {
    record(true, port, value);
    if (wire_of(port) == Wire::control)
        stalled_ = false;
    if (wire_of(port) == status_wire)
        stalled_ = inject(faults::commands_to_stall, "the drive stays busy until a reset");
    if (!stalled_)
        pc_ports.out8(port, value);
}

void Tap::out32(u16 port, u32 value) {
    record(true, port, value);
    pc_ports.out32(port, value);
}

void Tap::in_block(u16 port, Bytes to, bool wide) {
    record(false, port, to.size());
    pc_ports.in_block(port, to, wide);
}

void Tap::out_block(u16 port, ConstBytes from, bool wide) {
    record(true, port, from.size());
    pc_ports.out_block(port, from, wide);
}

Wire Tap::wire_of(u16 port) const {
    if (port == address_.control)
        return Wire::control;
    if (const u16 offset = port - address_.base; offset < static_cast<u8>(Wire::control))
        return static_cast<Wire>(offset);
    return static_cast<Wire>(static_cast<u8>(Wire::dma_command) + port - bus_master_port_);
}

void Tap::record(bool out, u16 port, u32 value) const {
    if (!trace::enabled)
        return;
    Wire wire = wire_of(port);
    // The trace names the file that made the access, not this one.
    trace::record(out ? trace::Point::port_out : trace::Point::port_in, port, value, bytes_of(wire),
                  wire > Wire::control ? "drivers/ide/bus_master.cpp" : "drivers/ide/registers.h");
}

} // namespace ide
