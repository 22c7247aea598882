#include "kernel/pic.h"

#include "kernel/cpu.h"

namespace {

struct Chip {
    u16 command;
    u16 data;
    u16 trigger_mode; // the chipset's ELCR: a set bit makes a line level-triggered
};
constexpr Chip master{0x20, 0x21, 0x4D0};
constexpr Chip slave{0xA0, 0xA1, 0x4D1};

constexpr u8 lines_per_chip = 8;
constexpr u8 cascade_line = 2; // the master's input that the slave drives

constexpr u8 icw1_edge_cascaded_with_icw4 = 0x11;
constexpr u8 icw4_8086_mode = 0x01;
constexpr u8 ocw2_specific_eoi = 0x60;
constexpr u8 ocw3_read_irr = 0x0A;
constexpr u8 ocw3_read_isr = 0x0B;

} // namespace

void Pic::initialize() {
    const auto program = [this](const Chip& chip, u8 icw2_first_vector, u8 icw3_wiring) {
        ports_.out8(chip.command, icw1_edge_cascaded_with_icw4);
        ports_.out8(chip.data, icw2_first_vector);
        ports_.out8(chip.data, icw3_wiring);
        ports_.out8(chip.data, icw4_8086_mode);
    };
    // ICW3 is a mask of inputs for the master, but the number of its input for the slave.
    program(master, first_vector, 1 << cascade_line);
    program(slave, first_vector + lines_per_chip, cascade_line);
    write_masks(static_cast<u16>(~(1 << cascade_line)));
}

void Pic::mask(u8 line) {
    const InterruptLock lock;
    write_masks(masked() | 1 << line);
}

void Pic::unmask(u8 line) {
    const InterruptLock lock;
    write_masks(masked() & ~(1 << line));
}

void Pic::make_edge_triggered(u8 line) {
    const u16 port = (line < lines_per_chip ? master : slave).trigger_mode;
    ports_.out8(port, ports_.in8(port) & ~(1 << line % lines_per_chip));
}

void Pic::end_of_interrupt(u8 line) {
    if (line >= lines_per_chip)
        ports_.out8(slave.command, ocw2_specific_eoi | line % lines_per_chip);
    ports_.out8(master.command, ocw2_specific_eoi | (line < lines_per_chip ? line : cascade_line));
}

bool Pic::dismiss_if_spurious(u8 line) {
    // A chip with nothing to report names its last line, but does not put it in service.
    constexpr u8 last_line = lines_per_chip - 1;
    if (line % lines_per_chip != last_line)
        return false;
    const Chip& chip = line < lines_per_chip ? master : slave;
    ports_.out8(chip.command, ocw3_read_isr);
    if ((ports_.in8(chip.command) & 1 << last_line) != 0)
        return false;
    // The master cannot know that the slave's request was empty, so it still wants its EOI.
    if (line >= lines_per_chip)
        end_of_interrupt(cascade_line);
    return true;
}

u16 Pic::masked() {
    return ports_.in8(master.data) | ports_.in8(slave.data) << lines_per_chip;
}

u16 Pic::requested() {
    return read_register(ocw3_read_irr);
}

u16 Pic::in_service() {
    return read_register(ocw3_read_isr);
}

void Pic::write_masks(u16 masks) {
    ports_.out8(master.data, masks);
    ports_.out8(slave.data, masks >> lines_per_chip);
}

u16 Pic::read_register(u8 ocw3) {
    const InterruptLock lock;
    ports_.out8(master.command, ocw3);
    ports_.out8(slave.command, ocw3);
    return ports_.in8(master.command) | ports_.in8(slave.command) << lines_per_chip;
}
