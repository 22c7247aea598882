// The BIOS's interrupts, other than the screen's.
#include "dos/bios/rom.h"
#include "dos/service.h"
#include "drivers/character/rtc.h"
#include "kernel/cpu.h"
#include "kernel/lib/calendar.h"

namespace dos::bios {

namespace {

namespace rtc = character::rtc;

constexpr u16 any = Service::any_function;

Result<void> keyboard_interrupt(Computer& pc) {
    pc.bios.keyboard.handle_interrupt();
    return {};
}

Result<void> get_equipment(Computer& pc) {
    pc.cpu.ax = data::equipment.get(pc.memory);
    return {};
}

Result<void> get_memory_size(Computer& pc) {
    pc.cpu.ax = data::memory_kib.get(pc.memory);
    return {};
}

// The data area lists no serial or parallel port. DOS's AUX and PRN reach the real ones.
template <u8 timed_out>
Result<void> absent_port(Computer& pc) {
    pc.cpu.ah = timed_out;
    return {};
}

// Functions 00h and 01h are from before the enhanced keyboard, and pass over its keys.
bool is_visible(const Computer& pc, u16 key) {
    constexpr u8 first_enhanced_function = 0x10, last_old_scan_code = 0x84;
    return pc.cpu.ah >= first_enhanced_function || key >> 8 <= last_old_scan_code;
}

Result<void> read_key(Computer& pc) {
    u16 key = TRY(pc.bios.read_key());
    while (!is_visible(pc, key))
        key = TRY(pc.bios.read_key());
    pc.cpu.ax = pc.cpu.ah == 0x00 ? without_grey_mark(key) : key;
    return {};
}

Result<void> peek_key(Computer& pc) {
    u16 key = TRY(pc.bios.peek_key());
    if (!is_visible(pc, key)) {
        pc.bios.keyboard.drop_next();
        key = 0;
    }
    pc.cpu.set(zero_flag, key == 0);
    pc.cpu.set(interrupt_flag, true);
    if (key != 0)
        pc.cpu.ax = pc.cpu.ah == 0x01 ? without_grey_mark(key) : key;
    return {};
}

Result<void> keyboard_service(Computer& pc) {
    constexpr u8 last_function = 0x12;
    switch (pc.cpu.ah) {
    case 0x00:
    case 0x10:
        return read_key(pc);
    case 0x01:
    case 0x11:
        return peek_key(pc);
    case 0x02:
        pc.cpu.al = data::shift_flags.get(pc.memory);
        return {};
    case 0x12:
        pc.cpu.ax = data::shift_flags.get(pc.memory);
        return {};
    case 0x03: // the repeat rate is the terminal's business
        return {};
    case 0x05:
        pc.cpu.al = pc.bios.keyboard.store(pc.cpu.cx) ? 0 : 1;
        return {};
    default: // Higher ones are probes for resident programs. Unchanged registers mean "not here".
        return pc.cpu.ah > last_function ? Result<void>() : pc.unsupported(0x16);
    }
}

Result<void> wait(Computer& pc) {
    const u64 microseconds = join(pc.cpu.cx, pc.cpu.dx);
    const u64 end = pc.bios.clock.now() + microseconds * Counter::hertz / 1'000'000;
    constexpr u64 shortest_sleep = Counter::hertz * timers::tick_length / 1000;
    for (u64 now = pc.bios.clock.now(); now < end && !pc.is_stopping(); now = pc.bios.clock.now())
        TRY(end - now >= shortest_sleep ? pc.bios.idle() : tasks::checkpoint());
    return {};
}

Result<void> system_service(Computer& pc) {
    constexpr u8 no_such_function = 0x86;
    Cpu& cpu = pc.cpu;
    cpu.set(carry_flag, false);
    switch (cpu.ah) {
    case 0x4F: // the keyboard intercept: carry keeps the key
        cpu.set(carry_flag, true);
        return {};
    case 0x86:
        return wait(pc);
    case 0x88: // extended memory
        cpu.ax = 0;
        return {};
    case 0xC0:
        cpu.es = rom::configuration.segment;
        cpu.bx = rom::configuration.offset;
        [[fallthrough]];
    case 0x90: // hooks for a multitasker
    case 0x91:
        cpu.ah = 0;
        return {};
    default:
        cpu.ah = no_such_function;
        cpu.set(carry_flag, true);
        return {};
    }
}

// False if the clock has stopped, or there is no such time or date.
bool use_real_time_clock(Cpu& cpu) {
    const InterruptLock lock;
    Result<u32> now = rtc::read(pc_ports);
    if (!now)
        return false;
    const u32 days = *now / rtc::seconds_in_day;
    const u32 seconds = *now % rtc::seconds_in_day;
    if (cpu.ah == 0x02) {
        cpu.ch = to_bcd(seconds / rtc::seconds_in_hour);
        cpu.cl = to_bcd(seconds % rtc::seconds_in_hour / rtc::seconds_in_minute);
        cpu.dx = to_bcd(seconds % rtc::seconds_in_minute) << 8;
    } else if (cpu.ah == 0x03) {
        if (from_bcd(cpu.ch) >= 24 || from_bcd(cpu.cl) >= 60 || from_bcd(cpu.dh) >= 60)
            return false;
        rtc::write(pc_ports, *now - seconds + from_bcd(cpu.ch) * rtc::seconds_in_hour +
                                 from_bcd(cpu.cl) * rtc::seconds_in_minute + from_bcd(cpu.dh));
    } else if (cpu.ah == 0x04) {
        const calendar::Date date = calendar::date_after(days);
        cpu.cx = to_bcd(date.year / 100) << 8 | to_bcd(date.year % 100);
        cpu.dx = to_bcd(date.month) << 8 | to_bcd(date.day);
    } else {
        const calendar::Date date{from_bcd(cpu.ch) * 100 + from_bcd(cpu.cl), from_bcd(cpu.dh),
                                  from_bcd(cpu.dl)};
        if (!calendar::is_valid(date))
            return false;
        rtc::write(pc_ports, calendar::days_until(date) * rtc::seconds_in_day + seconds);
    }
    return true;
}

Result<void> time_service(Computer& pc) {
    constexpr u8 last_clock_function = 0x05;
    Cpu& cpu = pc.cpu;
    pc.bios.clock.advance();
    if (cpu.ah > 0x01) { // carry also says that there is no alarm, and no PCI BIOS
        cpu.set(carry_flag, cpu.ah > last_clock_function || !use_real_time_clock(cpu));
        return {};
    }
    if (cpu.ah == 0x01) {
        data::ticks.set(pc.memory, join(cpu.cx, cpu.dx));
    } else {
        cpu.cx = data::ticks.get(pc.memory) >> 16;
        cpu.dx = data::ticks.get(pc.memory);
        cpu.al = data::midnight_passed.get(pc.memory);
    }
    data::midnight_passed.set(pc.memory, 0);
    return {};
}

constexpr Service services[] = {
    {0x09, any, keyboard_interrupt}, {0x11, any, get_equipment},  {0x12, any, get_memory_size},
    {0x14, any, absent_port<0x80>},  {0x15, any, system_service}, {0x16, any, keyboard_service},
    {0x17, any, absent_port<0x01>},  {0x1A, any, time_service},   {0x1C, any, bare_iret},
    {0x33, any, bare_iret}, // function 0 leaves AX at 0, which means no mouse
};
const ServiceTable table{services};

} // namespace

} // namespace dos::bios
