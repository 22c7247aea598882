// INT 2Fh: the CD-ROM Extensions, and the absence of everything else.
#include "dos/service.h"
#include "fs/mscdex/call.h"

namespace dos {

namespace {

using mscdex::Function;

constexpr u8 multiplex = 0x2F;
constexpr Error invalid_function{Errc::invalid_argument, "invalid function"};

FarPointer buffer(const Computer& pc) {
    return far(pc.cpu.es, pc.cpu.bx);
}

Result<void> count_drives(Cpu& cpu) {
    const mscdex::DriveCount drives = mscdex::count_drives();
    cpu.bx = drives.count;
    if (drives.count != 0)
        cpu.cx = drives.first;
    return {};
}

Result<void> list_devices(Computer& pc) {
    struct Entry {
        u8 subunit;
        FarPointer header;
    };
    const Vector<mscdex::Unit> units = TRY(mscdex::list_devices());
    for (usize i = 0; i < units.size(); i++)
        pc.memory.put(buffer(pc) + i * sizeof(Entry),
                      Entry{units[i].subunit, TRY(pc.devices.header_of(*units[i].device))});
    return {};
}

Result<void> give_name(Computer& pc, Result<mscdex::FileName> found) {
    const mscdex::FileName name = TRY(found);
    pc.memory.write(buffer(pc),
                    {reinterpret_cast<const u8*>(name.text), StringView(name.text).size() + 1});
    return {};
}

Result<void> read_vtoc(Computer& pc) {
    u8 sector[iso9660::sector_size];
    pc.cpu.ax = static_cast<u16>(TRY(mscdex::read_vtoc(pc.cpu.cx, pc.cpu.dx, sector)));
    pc.memory.write(buffer(pc), sector);
    return {};
}

Result<void> absolute_read(Computer& pc) {
    constexpr u32 piece = 64; // sectors
    constexpr u32 sector_size = cdrom::cooked_sector_size;
    const Cpu& cpu = pc.cpu;
    if (cpu.dx > Memory::size / sector_size)
        return Error{Errc::over_limit, "more sectors than memory holds"};
    const u32 start = join(cpu.si, cpu.di);
    Vector<u8> sectors;
    u32 done = 0;
    do {
        const u32 count = min(piece, cpu.dx - done);
        TRY(sectors.resize(usize{count} * sector_size));
        TRY(mscdex::absolute_read(cpu.cx, start + done, count, sectors.span()));
        pc.memory.write(far(cpu.es + done * sector_size / 16, cpu.bx), sectors.span());
        done += count;
    } while (done < cpu.dx);
    return {};
}

Result<void> check_drive(Cpu& cpu) {
    constexpr u16 supported = 0x5AD8; // any but 0 will do
    cpu.ax = mscdex::is_cd_drive(cpu.cx) ? supported : 0;
    cpu.bx = mscdex::signature;
    return {};
}

Result<void> preference(Cpu& cpu) {
    constexpr u16 get = 0, set = 1;
    const mscdex::Preference current = TRY(mscdex::preference(cpu.cx));
    if (cpu.bx == get) {
        cpu.dx = static_cast<u16>(current);
        return {};
    }
    if (cpu.bx != set)
        return invalid_function;
    const Result<void> taken = mscdex::set_preference(cpu.cx, mscdex::Preference{cpu.dx});
    if (!taken)
        cpu.dx = 0;
    return taken;
}

Result<void> directory_entry(Computer& pc) {
    constexpr u8 wants_canonical = 1;
    Cpu& cpu = pc.cpu;
    u8 bytes[1024];
    pc.memory.read(buffer(pc), bytes);
    const StringView text{ConstBytes(bytes)};
    const auto entry = TRY(mscdex::directory_entry(cpu.cl, text.substr(0, text.find('\0'))));
    if ((cpu.ch & wants_canonical) != 0)
        pc.memory.put(far(cpu.si, cpu.di), entry.canonical);
    else
        pc.memory.write(far(cpu.si, cpu.di), entry.direct());
    cpu.ax = static_cast<u16>(entry.format);
    return {};
}

Result<void> send_request(Computer& pc) {
    return mscdex::serve(Function::send_request, pc.cpu.cx, [&](fs::CdDrive& drive) {
        pc.memory.put<u8>(buffer(pc) + offsetof(RequestHeader, unit), 0);
        return pc.devices.carry(drive, buffer(pc));
    });
}

Result<void> call_extensions(Computer& pc) {
    Cpu& cpu = pc.cpu;
    switch (const Function function{cpu.ax}) {
    case Function::drive_count:
        return count_drives(cpu);
    case Function::device_list:
        return list_devices(pc);
    case Function::copyright_file:
        return give_name(pc, mscdex::copyright_file(cpu.cx));
    case Function::abstract_file:
        return give_name(pc, mscdex::abstract_file(cpu.cx));
    case Function::bibliography_file:
        return give_name(pc, mscdex::bibliography_file(cpu.cx));
    case Function::read_vtoc:
        return read_vtoc(pc);
    case Function::debugging_on:
    case Function::debugging_off:
        mscdex::set_debugging(function == Function::debugging_on);
        return {};
    case Function::absolute_read:
        return absolute_read(pc);
    case Function::drive_check:
        return check_drive(cpu);
    case Function::version:
        cpu.bx = mscdex::version();
        return {};
    case Function::drive_letters:
        pc.memory.write(buffer(pc), TRY(mscdex::list_drives()).span());
        return {};
    case Function::preference:
        return preference(cpu);
    case Function::directory_entry:
        return directory_entry(pc);
    case Function::send_request:
        return send_request(pc);
    default:
        return mscdex::call_reserved(function);
    }
}

Result<void> serve_extensions(Computer& pc) {
    const Result<void> result = call_extensions(pc);
    if (result.error().code == Errc::cancelled)
        return result;
    pc.cpu.set(carry_flag, !result);
    if (!result)
        pc.cpu.ax = static_cast<u16>(mscdex::dos_error(result.error()));
    return {};
}

Result<void> check_installation(Computer& pc) {
    const FarPointer top = far(pc.cpu.ss, pc.cpu.sp);
    const mscdex::Installation answer = mscdex::check_installation(pc.memory.get<Le16>(top));
    pc.memory.put<Le16>(top, answer.top_of_stack);
    pc.cpu.al = answer.state;
    return {};
}

Result<void> serve_multiplex(Computer& pc) {
    enum : u8 { driver_sys = 0x08, redirector = 0x11, internal = 0x12, disk_hook = 0x13 };
    constexpr u8 extensions = 0x15;
    constexpr u16 get_data_segment = 0x1203;
    constexpr u16 release_time_slice = 0x1680, query_hma = 0x4A01, allocate_hma = 0x4A02;
    Cpu& cpu = pc.cpu;
    if (cpu.ah == extensions)
        return serve_extensions(pc);
    if (Function{cpu.ax} == Function::installation)
        return check_installation(pc);
    if (cpu.ax == release_time_slice) {
        cpu.al = 0;
        return tasks::sleep_for(timers::tick_length);
    }
    if (cpu.ax == query_hma || cpu.ax == allocate_hma) { // "DOS is not in the HMA"
        cpu.bx = 0;
        cpu.es = cpu.di = 0xFFFF;
        return {};
    }
    if (cpu.ax == get_data_segment) {
        cpu.ds = list_of_lists.segment;
        return {};
    }
    // DOS itself would serve these, so silence would pass for success.
    if (cpu.ah == disk_hook ||
        (cpu.al != 0 && (cpu.ah == driver_sys || cpu.ah == redirector || cpu.ah == internal)))
        return pc.unsupported(multiplex);
    // A call that nobody claims comes back unchanged, which every check reads as "not installed".
    return {};
}

constexpr Service services[] = {{multiplex, Service::any_function, serve_multiplex}};
const ServiceTable table{services};

} // namespace

} // namespace dos
