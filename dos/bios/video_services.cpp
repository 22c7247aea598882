// INT 10h in 80 by 25 colour text, and INT 29h.
#include "dos/service.h"

namespace dos::bios {

namespace {

constexpr u8 video = 0x10;
constexpr u8 keep_buffer = 0x80; // in a mode number

Position position_in(u16 value) {
    return {static_cast<u8>(value), static_cast<u8>(value >> 8)};
}

Result<void> set_mode(Computer& pc) {
    constexpr u8 grey_text = 2, colour_text = 3;
    const u8 mode = pc.cpu.al & ~keep_buffer;
    if (mode != grey_text && mode != colour_text)
        return pc.fault("unsupported video mode {:02X}h (INT 10h, function 00h): there is only "
                        "80x25 colour text",
                        mode);
    Screen& screen = pc.bios.screen;
    data::video_mode.set(pc.memory, mode);
    data::cursor_shape.set(pc.memory, Screen::usual_cursor_shape);
    screen.select_page(0);
    for (u8 page = 0; page < page_count; page++) {
        if ((pc.cpu.al & keep_buffer) == 0)
            screen.scroll(page, {}, 0, plain_attribute);
        screen.set_cursor(page, {});
    }
    return {};
}

void scroll(Computer& pc, int lines) {
    Screen& screen = pc.bios.screen;
    const Window window{position_in(pc.cpu.cx), position_in(pc.cpu.dx)};
    if (lines == 1 && window == Window{})
        pc.bios.teletype.scroll_up(pc.cpu.bh);
    else
        screen.scroll(screen.active_page(), window, lines, pc.cpu.bh);
}

Span<Cell> cells_at_cursor(Computer& pc) {
    return pc.bios.screen.cells_from(pc.cpu.bh, pc.bios.screen.cursor(pc.cpu.bh));
}

void repeat_character(Computer& pc, bool with_attribute) {
    const Span<Cell> cells = cells_at_cursor(pc);
    for (Cell& cell : cells.first(min<usize>(pc.cpu.cx, cells.size())))
        cell = make_cell(pc.cpu.al, with_attribute ? pc.cpu.bl : attribute_of(cell));
}

// What the shell sends through a CON driver has control sequences in it.
void teletype(Computer& pc) {
    if (pc.bios.con.serves_a_driver())
        pc.bios.teletype.write(bytes_of(pc.cpu.al));
    else
        pc.bios.teletype.put(pc.bios.screen.active_page(), pc.cpu.al);
}

Result<void> write_string(Computer& pc) {
    constexpr u8 moves_cursor = 1, has_attributes = 2;
    const Cpu& cpu = pc.cpu;
    const Position before = pc.bios.screen.cursor(cpu.bh);
    pc.bios.screen.set_cursor(cpu.bh, position_in(cpu.dx));
    u16 offset = cpu.bp;
    const auto fetch = [&] { return pc.memory.get<u8>(far(cpu.es, offset++)); };
    for (u16 i = 0; i < cpu.cx; i++) {
        TRY(tasks::checkpoint());
        const u8 character = fetch();
        pc.bios.teletype.put(cpu.bh, character, (cpu.al & has_attributes) != 0 ? fetch() : cpu.bl);
    }
    if ((cpu.al & moves_cursor) == 0)
        pc.bios.screen.set_cursor(cpu.bh, before);
    return {};
}

// The registers remember what they are told, but the terminal's colours stay.
Result<void> palette(Computer& pc) {
    constexpr u8 border = 0x11, mode_control = 0x10, blinks = 0x08, colour_count = 16;
    Cpu& cpu = pc.cpu;
    const Bytes attributes = pc.bios.ports.attributes.values;
    const Bytes colours = Bytes(pc.bios.ports.palette).subspan(usize{cpu.bl} * 3);
    const Bytes block = colours.first(min(usize{cpu.cx} * 3, colours.size()));
    const FarPointer table = far(cpu.es, cpu.dx);
    switch (cpu.al) {
    case 0x00:
    case 0x01:
        attributes[cpu.al == 0 ? cpu.bl % attributes.size() : border] = cpu.bh;
        break;
    case 0x02:
        pc.memory.read(table, attributes.first(colour_count));
        attributes[border] = pc.memory.get<u8>(table + colour_count);
        break;
    case 0x03:
        attributes[mode_control] =
            (attributes[mode_control] & ~blinks) | (cpu.bl != 0 ? blinks : 0);
        break;
    case 0x07:
    case 0x08:
        cpu.bh = attributes[cpu.al == 0x07 ? cpu.bl % attributes.size() : border];
        break;
    case 0x09:
        pc.memory.write(table, attributes.first(colour_count));
        pc.memory.put(table + colour_count, attributes[border]);
        break;
    case 0x10:
        colours[0] = cpu.dh, colours[1] = cpu.ch, colours[2] = cpu.cl;
        break;
    case 0x12:
        pc.memory.read(table, block);
        break;
    case 0x15:
        cpu.dh = colours[0], cpu.ch = colours[1], cpu.cl = colours[2];
        break;
    case 0x17:
        pc.memory.write(table, block);
        break;
    case 0x1A: // the first of four pages of colours
        cpu.bx = 0;
        break;
    default:
        return pc.unsupported(video);
    }
    return {};
}

Result<void> font(Computer& pc) {
    constexpr u8 select_block = 0x03, load_8x16 = 0x04, use_8x16 = 0x14, describe = 0x30;
    Cpu& cpu = pc.cpu;
    if (cpu.al == describe) {
        cpu.cx = data::character_height.get(pc.memory);
        cpu.dl = data::last_row.get(pc.memory);
        cpu.es = cpu.bp = 0; // there is no font in this ROM
    } else if (cpu.al != load_8x16 && cpu.al != use_8x16 &&
               (cpu.al != select_block || cpu.bl != 0)) {
        return pc.unsupported(video);
    }
    return {};
}

// A function that is missing here leaves AL alone, which tells the caller so.
void alternate_select(Computer& pc) {
    constexpr u8 describe = 0x10, select_scan_lines = 0x30, lines_400 = 2;
    constexpr u16 colour_with_256_kib = 0x0003;
    Cpu& cpu = pc.cpu;
    if (cpu.bl == describe) {
        cpu.bx = colour_with_256_kib;
        cpu.cx = data::video_switches.get(pc.memory) & 0x0F;
    } else if (cpu.bl == select_scan_lines && cpu.al == lines_400) {
        cpu.al = cpu.ah;
    }
}

Result<void> dispatch(Computer& pc) {
    constexpr u16 colour_vga_alone = 0x0008;
    constexpr u8 last_vga_function = 0x1A;
    Cpu& cpu = pc.cpu;
    Screen& screen = pc.bios.screen;
    switch (cpu.ah) {
    case 0x00:
        return set_mode(pc);
    case 0x01:
        data::cursor_shape.set(pc.memory, cpu.cx);
        break;
    case 0x02:
        screen.set_cursor(cpu.bh, position_in(cpu.dx));
        break;
    case 0x03: {
        const Position cursor = data::cursors[cpu.bh % page_count].get(pc.memory);
        cpu.dx = cursor.row << 8 | cursor.column;
        cpu.cx = data::cursor_shape.get(pc.memory);
        break;
    }
    case 0x04:
        cpu.ah = 0; // no light pen
        break;
    case 0x05:
        screen.select_page(cpu.al);
        break;
    case 0x06:
    case 0x07:
        scroll(pc, cpu.ah == 0x06 ? cpu.al : -cpu.al);
        break;
    case 0x08:
        cpu.ax = cells_at_cursor(pc)[0];
        break;
    case 0x09:
    case 0x0A:
        repeat_character(pc, cpu.ah == 0x09);
        break;
    case 0x0B: // the border, which a terminal lacks
        break;
    case 0x0E:
        teletype(pc);
        break;
    case 0x0F:
        cpu.ax = columns << 8 | data::video_mode.get(pc.memory);
        cpu.bh = screen.active_page();
        break;
    case 0x10:
        return palette(pc);
    case 0x11:
        return font(pc);
    case 0x12:
        alternate_select(pc);
        break;
    case 0x13:
        return write_string(pc);
    case 0x1A:
        if (cpu.al == 0) {
            cpu.al = cpu.ah;
            cpu.bx = colour_vga_alone;
        }
        break;
    default: // Higher ones are probes (VESA, TopView...). Unchanged registers mean "not here".
        if (cpu.ah <= last_vga_function)
            return pc.unsupported(video);
    }
    return {};
}

Result<void> serve_video(Computer& pc) {
    pc.bios.screen.catch_up();
    const Result<void> result = dispatch(pc);
    pc.bios.con.flush();
    return result;
}

Result<void> fast_output(Computer& pc) {
    pc.bios.write(bytes_of(pc.cpu.al));
    return {};
}

constexpr Service services[] = {{video, Service::any_function, serve_video},
                                {0x29, Service::any_function, fast_output}};
const ServiceTable table{services};

} // namespace

} // namespace dos::bios
