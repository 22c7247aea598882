#include "dos/computer.h"
#include "drivers/ide/controller.h"
#include "kernel/log.h"

namespace dos::bios {

namespace {

enum Port : u16 {
    pic_command = 0x20,
    pic_mask = 0x21,
    counter_0 = 0x40,
    counter_1 = 0x41,
    counter_2 = 0x42,
    counter_control = 0x43,
    keyboard_data = 0x60,
    system_control = 0x61,
    keyboard_status = 0x64,
    cmos_index = 0x70,
    cmos_data = 0x71,
    post_code = 0x80, // written to for a short delay
    slave_command = 0xA0,
    slave_mask = 0xA1,
    attribute_write = 0x3C0,
    attribute_read = 0x3C1,
    miscellaneous_write = 0x3C2,
    sequencer_index = 0x3C4,
    sequencer_data = 0x3C5,
    palette_mask = 0x3C6,
    palette_read_index = 0x3C7,
    palette_write_index = 0x3C8,
    palette_data = 0x3C9,
    miscellaneous_read = 0x3CC,
    graphics_index = 0x3CE,
    graphics_data = 0x3CF,
    crt_index = 0x3D4,
    crt_data = 0x3D5,
    cga_mode = 0x3D8, // a VGA has neither
    cga_colour = 0x3D9,
    video_status = 0x3DA,
    first_pci = 0xCF8,
    last_pci = 0xCFF,
};

enum CrtRegister : u8 {
    cursor_start = 0x0A,
    cursor_end = 0x0B,
    start_high = 0x0C,
    cursor_high = 0x0E,
    cursor_low = 0x0F,
};

constexpr u8 empty_bus = 0xFF;
constexpr u8 counter_2_gate = 0x01;
constexpr u8 writable_controls = 0x0F;
constexpr u16 cells_in_page = Screen::page_bytes / sizeof(Cell);

} // namespace

Result<u8> PortBus::read(u16 port) {
    constexpr u8 keyboard_idle = 0x14; // self-test passed, not locked, both buffers empty
    Bios& bios = pc_.bios;
    switch (port) {
    case pic_command:
        return bios.interrupts.read_status();
    case pic_mask:
        return bios.interrupts.read_mask();
    case slave_command:
        return 0;
    case counter_0:
    case counter_1:
    case counter_2:
        bios.clock.advance(); // programs put the tick count and the counter together
        return bios.clock.counters[port - counter_0].read(bios.clock.now());
    case keyboard_data:
        return bios.keyboard.scan_code();
    case keyboard_status:
        return keyboard_idle;
    case system_control:
        return read_system_control();
    case cmos_data:
        return bios.clock.read_cmos();
    case attribute_write:
        return attributes.index;
    case attribute_read:
        return attributes.selected();
    case miscellaneous_read:
        return miscellaneous_output_;
    case crt_data:
        return read_crt();
    case video_status:
        return read_video_status();
    default:
        if (const u8* value = plain_register(port))
            return *value;
        TRY(meet_empty_port(port));
        return empty_bus;
    }
}

Result<void> PortBus::write(u16 port, u8 value) {
    Bios& bios = pc_.bios;
    switch (port) {
    case pic_command:
        bios.interrupts.write_command(value);
        break;
    case pic_mask:
        bios.interrupts.write_mask(value);
        break;
    case counter_0:
    case counter_1:
    case counter_2:
        bios.clock.counters[port - counter_0].write(value, bios.clock.now());
        break;
    case counter_control:
        bios.clock.control_counters(value);
        break;
    case system_control:
        if ((value & ~system_control_ & counter_2_gate) != 0)
            bios.clock.counters[2].restart(bios.clock.now());
        system_control_ = (system_control_ & ~writable_controls) | (value & writable_controls);
        break;
    case cmos_index:
        bios.clock.select_cmos(value);
        break;
    case cmos_data:
        bios.clock.write_cmos(value);
        break;
    case attribute_write:
        (attribute_value_next_ ? attributes.selected() : attributes.index) = value;
        attribute_value_next_ = !attribute_value_next_;
        break;
    case miscellaneous_write:
        miscellaneous_output_ = value;
        break;
    case palette_read_index:
    case palette_write_index:
        palette_place_ = usize{value} * 3;
        break;
    case crt_data:
        write_crt(value);
        break;
    case slave_command:
    case post_code:
    case cga_mode:
    case cga_colour:
        break;
    default:
        u8* place = plain_register(port);
        if (place == nullptr)
            return meet_empty_port(port);
        *place = value;
    }
    return {};
}

// One that reads back what was written, and does no more.
u8* PortBus::plain_register(u16 port) {
    switch (port) {
    case slave_mask:
        return &slave_mask_;
    case sequencer_index:
        return &sequencer_.index;
    case sequencer_data:
        return &sequencer_.selected();
    case palette_mask:
        return &palette_mask_;
    case palette_data:
        return &palette[palette_place_++ % sizeof palette];
    case graphics_index:
        return &graphics_.index;
    case graphics_data:
        return &graphics_.selected();
    case crt_index:
        return &crt_.index;
    default:
        return nullptr;
    }
}

Result<void> PortBus::meet_empty_port(u16 port) {
    if (ide::owns_port(port))
        return pc_.fault("Pitland's own driver owns the IDE ports: refused port {:X}h", port);
    if (port >= first_pci && port <= last_pci)
        return pc_.fault("Pitland's own driver owns the PCI ports: refused port {:X}h", port);
    for (const u16 logged : Span<u16>(logged_).first(logged_count_))
        if (logged == port)
            return {};
    if (logged_count_ < most_ports_logged) { // a scan of the bus must not flush the log
        logged_[logged_count_++] = port;
        kernel_log::note("DOS: nothing answers at port {:X}h", port);
    }
    return {};
}

// The refresh bit turns over every 15 microseconds, but no faster than it is read: a loop that
// waits for it then never misses a change.
u8 PortBus::read_system_control() {
    constexpr u8 refresh = 0x10, counter_2_output = 0x20;
    constexpr u32 pulses_in_refresh = 18;
    const u64 now = pc_.bios.clock.now();
    if (replace(refresh_announced_, now / pulses_in_refresh) != now / pulses_in_refresh)
        system_control_ ^= refresh;
    return system_control_ | (pc_.bios.clock.counters[2].output(now) ? counter_2_output : 0);
}

// Likewise, one read in each frame sees the vertical retrace, and every other read a horizontal
// one.
u8 PortBus::read_video_status() {
    constexpr u8 blanked = 0x01, vertical_retrace = 0x08;
    constexpr u32 pulses_in_frame = Counter::hertz / 70;
    attribute_value_next_ = false;
    const u64 frame = pc_.bios.clock.now() / pulses_in_frame;
    if (replace(frame_announced_, frame) != frame)
        return blanked | vertical_retrace;
    return status_reads_++ & blanked;
}

u8 PortBus::read_crt() {
    Screen& screen = pc_.bios.screen;
    const u8 page = screen.active_page();
    const Position cursor = data::cursors[page].get(pc_.memory);
    const u16 address = page * cells_in_page + cursor.row * columns + cursor.column;
    const u16 shape = data::cursor_shape.get(pc_.memory);
    crt_.values[cursor_start] = shape >> 8;
    crt_.values[cursor_end] = shape;
    crt_.values[start_high] = page * cells_in_page >> 8;
    crt_.values[cursor_high] = address >> 8;
    crt_.values[cursor_low] = address;
    return crt_.selected();
}

void PortBus::write_crt(u8 value) {
    read_crt();
    crt_.selected() = value;
    Screen& screen = pc_.bios.screen;
    const u16 address = (crt_.values[cursor_high] << 8 | crt_.values[cursor_low]) % cells_in_page;
    if (crt_.index == cursor_high || crt_.index == cursor_low)
        screen.set_cursor(screen.active_page(),
                          {static_cast<u8>(address % columns), static_cast<u8>(address / columns)});
    else if (crt_.index == start_high)
        screen.select_page((value << 8) / cells_in_page);
    data::cursor_shape.set(pc_.memory, crt_.values[cursor_start] << 8 | crt_.values[cursor_end]);
}

} // namespace dos::bios
