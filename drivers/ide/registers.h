// The registers of one IDE channel (ATA/ATAPI-6, clause 7).
#pragma once

#include "kernel/ports.h"

namespace ide {

enum class Position : u8 { master, slave };

constexpr const char* name_of(Position position) {
    return position == Position::master ? "master" : "slave";
}

struct ChannelAddress {
    const char* name;
    u16 base;
    u16 control;
    u8 irq;
};

inline constexpr ChannelAddress legacy_channels[] = {
    {"primary", 0x1F0, 0x3F6, 14},
    {"secondary", 0x170, 0x376, 15},
    {"tertiary", 0x1E8, 0x3EE, 11},
    {"quaternary", 0x168, 0x36E, 10},
};

// A snapshot. While BSY is set, no other bit means anything.
struct Status {
    u8 raw;

    constexpr bool floating() const { return raw == 0xFF; } // nothing drives the bus
    constexpr bool busy() const { return (raw & 0x80) != 0; }
    constexpr bool ready() const { return (raw & 0xC0) == 0x40; }
    constexpr bool wants_data() const { return (raw & 0x88) == 0x08; }
    constexpr bool failed() const { return !busy() && (raw & 0x21) != 0; } // DF or CHK
    constexpr bool faulty() const { return !busy() && (raw & 0x20) != 0; } // DF
};

// What an ATAPI drive wants: bit 0 is C/D and bit 1 is I/O.
enum class Reason : u8 { data_to_drive, packet, data_from_drive, finished };

// Offsets from the base port. Several have one meaning when read and another when written.
enum class Register : u8 {
    data = 0,
    error = 1,
    features = 1,
    sector_count = 2,
    interrupt_reason = 2,
    lba_low = 3,
    lba_mid = 4,
    byte_count_low = 4,
    lba_high = 5,
    byte_count_high = 5,
    device = 6,
    status = 7,
    command = 7,
};

// "ext" takes a 48-bit address and a 16-bit count.
enum class Command : u8 {
    read_sectors = 0x20,
    read_sectors_ext = 0x24,
    read_dma_ext = 0x25,
    read_multiple_ext = 0x29,
    write_sectors = 0x30,
    write_sectors_ext = 0x34,
    write_dma_ext = 0x35,
    write_multiple_ext = 0x39,
    packet = 0xA0,
    identify_packet_device = 0xA1,
    read_multiple = 0xC4,
    write_multiple = 0xC5,
    set_multiple = 0xC6,
    read_dma = 0xC8,
    write_dma = 0xCA,
    flush_cache = 0xE7,
    flush_cache_ext = 0xEA,
    identify_device = 0xEC,
};
enum class Control : u8 { normal = 0x08, no_interrupts = 0x0A, reset = 0x0C };

class Registers {
public:
    // `wide` allows 32-bit accesses to the data port.
    Registers(Ports& ports, const ChannelAddress& address, bool wide)
        : ports_(ports), address_(address), wide_(wide) {}

    const ChannelAddress& address() const { return address_; }
    u8 read(Register which) { return ports_.in8(port(which)); }
    void write(Register which, u8 value) { ports_.out8(port(which), value); }

    Status peek_status() { return {ports_.in8(address_.control)}; }
    // Reading this copy of the status also lowers the drive's interrupt line.
    Status acknowledge() { return {read(Register::status)}; }
    Reason reason() { return static_cast<Reason>(read(Register::interrupt_reason) & 3); }
    u16 byte_count() {
        const u8 low = read(Register::byte_count_low);
        return low | read(Register::byte_count_high) << 8;
    }

    void control(Control value) { ports_.out8(address_.control, static_cast<u8>(value)); }
    void select(Position position) {
        write(Register::device, device_bits(position));
        settle();
    }
    // For an "ext" command each register takes two bytes, the high one first (6.20).
    void set_sectors(Position position, u32 first, u16 count, bool extended) {
        constexpr u8 lba_bit = 0x40;
        if (extended)
            write_address(first >> 24, count >> 8);
        write_address(first, count);
        write(Register::device, device_bits(position) | lba_bit | (extended ? 0 : first >> 24));
        settle();
    }
    void issue(Command command) {
        write(Register::command, static_cast<u8>(command));
        settle();
    }
    void read_data(Bytes to) { ports_.in_block(port(Register::data), to, wide_); }
    void write_data(ConstBytes from) { ports_.out_block(port(Register::data), from, wide_); }

    // A drive has 400 ns to make its status true. Four reads take that long on the fastest bus.
    void settle() {
        for (int i = 0; i < 4; i++)
            peek_status();
    }

private:
    static u8 device_bits(Position position) { return position == Position::slave ? 0xB0 : 0xA0; }
    void write_address(u32 low_24_bits, u8 count) {
        write(Register::sector_count, count);
        write(Register::lba_low, low_24_bits);
        write(Register::lba_mid, low_24_bits >> 8);
        write(Register::lba_high, low_24_bits >> 16);
    }
    u16 port(Register which) const { return address_.base + static_cast<u8>(which); }

    Ports& ports_;
    ChannelAddress address_;
    bool wide_;
};

} // namespace ide
