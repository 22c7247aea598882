#include "drivers/pci.h"

namespace pci {

namespace {

enum Register : u8 { command = 0x04, class_code = 0x08, bar4 = 0x20 };

constexpr u32 ide_class = 0x0101;
constexpr u32 sata_class = 0x0106;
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
            found.bus_master_port = bar & 0xFFFC;
            ports.out16(data_port, read(ports, function, command) | enable_ports_and_mastering);
        }
    }
    return found;
}

} // namespace pci
