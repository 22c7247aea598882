#include "kernel/power.h"

#include "kernel/cpu.h"
#include "kernel/gdt.h"
#include "kernel/ports.h"
#include "kernel/task.h"

namespace power {

void reboot() {
    constexpr u16 keyboard_controller = 0x64;
    constexpr u8 pulse_reset_line = 0xFE;
    pc_ports.out8(keyboard_controller, pulse_reset_line);
    (void)tasks::sleep_for(500);
    // With no IDT, an interrupt is a triple fault, which resets any PC.
    const gdt::TablePointer nothing{0, nullptr};
    asm volatile("cli; lidt %0; int3" : : "m"(nothing));
    cpu::halt_forever();
}

void turn_off() {
    constexpr u16 bochs_shutdown = 0x8900;
    for (char c : StringView("Shutdown"))
        pc_ports.out8(bochs_shutdown, c);
    // ACPI's PM1a control register, where SeaBIOS puts it on both of QEMU's machines.
    constexpr u16 qemu_power_control = 0x604;
    constexpr u16 sleep_enable_soft_off = 0x2000;
    pc_ports.out16(qemu_power_control, sleep_enable_soft_off);
    (void)tasks::sleep_for(2000); // QEMU acts a moment later
}

} // namespace power
