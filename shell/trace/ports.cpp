// Accesses to the IDE ports in words (ATA/ATAPI-6, clause 7; SFF-8038i).
#include "drivers/ide/tap.h"
#include "shell/trace/describe.h"

namespace shell {

namespace {

using ide::Register;
using ide::Wire;

// From bit 7 down.
using BitNames = StringView[8];
constexpr BitNames status_bits = {"BSY", "DRDY", "DF", "DSC", "DRQ", "", "", "ERR"};
constexpr BitNames control_bits = {"", "", "", "", "", "SRST", "nIEN", ""};
constexpr BitNames dma_command_bits = {"", "", "", "", "to memory", "", "", "START"};
constexpr BitNames dma_status_bits = {"", "", "", "", "", "IRQ", "ERROR", "ACTIVE"};

void print_bits(Writer& out, StringView what, u8 value, const BitNames& names) {
    print(out, "{} {:02X}h", what, value);
    for (u8 bit = 0x80; const StringView name : names) {
        if ((value & bit) != 0 && !name.empty())
            print(out, " {}", name);
        bit >>= 1;
    }
}

void describe_register(Writer& out, Register which, bool written, u32 value) {
    constexpr StringView reasons[] = {"data to drive", "wants a packet", "data from drive",
                                      "finished"};
    switch (which) {
    case Register::data:
        return print(out, "data, {} bytes", value);
    case Register::features:
        return print(out, "{} {:02X}h{}", written ? "features" : "error", value,
                     written && value == 1 ? " DMA" : "");
    case Register::sector_count:
        return written ? print(out, "sector count {}", value)
                       : print(out, "reason: {}", reasons[value % 4]);
    case Register::byte_count_low:
        return print(out, "count or LBA, low {:02X}h", value);
    case Register::byte_count_high:
        return print(out, "count or LBA, high {:02X}h", value);
    case Register::device:
        return print(out, "select the {}", (value & 0x10) != 0 ? "slave" : "master");
    case Register::status:
        if (!written)
            return print_bits(out, "status", value, status_bits);
        return print(out, "command {:02X}h{}", value,
                     value == static_cast<u8>(ide::Command::packet) ? " PACKET" : "");
    default:
        return print(out, "LBA {:02X}h", value);
    }
}

} // namespace

void describe_port_access(Writer& out, const trace::Event& event) {
    const bool written = event.point == trace::Point::port_out;
    const u32 value = event.second;
    print(out, "{} {:X}h ", written ? "out" : "in ", event.first);
    switch (const auto wire = static_cast<Wire>(event.bytes[0])) {
    case Wire::control:
        return print_bits(out, written ? "control" : "peek", value,
                          written ? control_bits : status_bits);
    case Wire::dma_command:
        return print_bits(out, "DMA", value, dma_command_bits);
    case Wire::dma_status:
        return print_bits(out, written ? "clear DMA" : "DMA status", value, dma_status_bits);
    case Wire::dma_table:
        return print(out, "PRD table at {:08x}", value);
    default:
        return describe_register(out, static_cast<Register>(wire), written, value);
    }
}

} // namespace shell
