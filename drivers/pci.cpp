#include "drivers/pci.h"

namespace pci {

namespace {

enum Register : u8 {
    vendor = 0x00,
    command = 0x04,
    class_code = 0x08,
    bar0 = 0x10,
    bar1 = 0x14,
    bar4 = 0x20,
    subsystem_vendor = 0x2C,
    interrupt_line = 0x3C,
    interrupt_routes = 0x60, // in Intel's ISA bridges: a byte for each of the four PCI lines
};

constexpr u32 ide_class = 0x0101;
constexpr u32 sata_class = 0x0106;
constexpr u32 audio_class = 0x0401;
constexpr u32 isa_bridge_class = 0x0601;
constexpr u16 intel = 0x8086;
constexpr u16 route_count = 4;
constexpr u16 bar_port_mask = 0xFFFC;
constexpr u32 native_mode_bits =
    0x05; // in the programming interface: ports are not the legacy ones
constexpr u32 bus_master_bit = 0x80;
constexpr u16 enable_ports_and_mastering = 0x0005;
constexpr u32 bar_is_ports = 1;
constexpr u32 functions_on_a_bus = 256;

// Configuration mechanism 1. Where there is no function, or no PCI, all bits read as 1.
constexpr u16 address_port = 0xCF8;
constexpr u16 data_port = 0xCFC;

u32 read(Ports& ports, u32 function, Register offset) {
    ports.out32(address_port, 1U << 31 | function << 8 | offset);
    return ports.in32(data_port);
}

void enable(Ports& ports, u32 function) {
    ports.out16(data_port, read(ports, function, command) | enable_ports_and_mastering);
}

// functions_on_a_bus if there is none.
u32 find_intel(Ports& ports, u32 wanted_class) {
    u32 function = 0;
    while (function < functions_on_a_bus &&
           (read(ports, function, class_code) >> 16 != wanted_class ||
            static_cast<u16>(read(ports, function, vendor)) != intel))
        function++;
    return function;
}

} // namespace

IdeController find_ide_controller(Ports& ports) {
    IdeController found;
    for (u32 function = 0; function < functions_on_a_bus; function++) {
        const u32 code = read(ports, function, class_code);
        const u32 interface = code >> 8 & 0xFF;
        found.ahci_seen |= code >> 16 == sata_class;
        if (code >> 16 != ide_class || (interface & native_mode_bits) != 0 || found.present)
            continue;
        found.present = true;
        const u32 bar = read(ports, function, bar4);
        if ((interface & bus_master_bit) != 0 && (bar & bar_is_ports) != 0) {
            found.bus_master_port = bar & bar_port_mask;
            enable(ports, function);
        }
    }
    return found;
}

AudioController find_audio_controller(Ports& ports) {
    const u32 function = find_intel(ports, audio_class);
    if (function == functions_on_a_bus)
        return {};
    const u32 codec = read(ports, function, bar0);
    const u32 bus_master = read(ports, function, bar1);
    if ((codec & bus_master & bar_is_ports) == 0)
        return {};
    enable(ports, function);
    return {true, static_cast<u16>(codec & bar_port_mask),
            static_cast<u16>(bus_master & bar_port_mask),
            static_cast<u16>(read(ports, function, subsystem_vendor)),
            static_cast<u8>(read(ports, function, interrupt_line))};
}

bool move_interrupt(Ports& ports, u8 from, u8 to) {
    const u32 bridge = find_intel(ports, isa_bridge_class);
    bool arrives = from == to;
    for (u16 line = 0; line < route_count && bridge != functions_on_a_bus; line++) {
        if (static_cast<u8>(read(ports, bridge, interrupt_routes) >> 8 * line) == from) {
            ports.out8(data_port + line, to);
            arrives = true;
        }
    }
    return arrives;
}

} // namespace pci
