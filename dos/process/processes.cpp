// DOS's own data, and the small calls that ask about it.
#include "dos/process/country.h"
#include "dos/process/loader.h"
#include "dos/service.h"
#include "fs/drives.h"

namespace dos {

namespace {

// CALL 5 leaves the PSP's far return above the caller's near one. This makes one far return of
// them.
constexpr u8 cpm_gate_code[] = {
    0x58,             // POP AX
    0x55, 0x89, 0xE5, // PUSH BP; MOV BP, SP
    0x8B, 0x46, 0x02, // MOV AX, [BP + 2]
    0x87, 0x46, 0x04, // XCHG AX, [BP + 4]
    0x89, 0x46, 0x02, // MOV [BP + 2], AX
    0x5D, 0x88, 0xCC, // POP BP; MOV AH, CL
    0xCD, 0x21, 0xCB, // INT 21h; RETF
};

// The start of DOS's "swappable data area".
struct DataArea {
    u8 critical_error = 0, in_dos = 0;
    u8 error_drive = 0xFF, error_locus = 0;
    Le16 error{0};
    u8 error_details[6]{};
    FarPointer transfer_area;
    Le16 psp{0};
    u8 unused[4]{};
    u8 drive = 0, checks_break = 0;
};

Result<void> get_version(Computer& pc) {
    constexpr u16 microsoft = 0xFF00;
    pc.cpu.bx = pc.cpu.al == 1 ? 0 : microsoft; // 3001h asks whether DOS is in ROM or in the HMA
    pc.cpu.cx = 0;
    pc.cpu.ax = pc.memory.get<Psp>(far(pc.processes.current_psp, 0)).version;
    return {};
}

Result<void> system_values(Computer& pc) {
    enum : u8 { get_break, set_break, swap_break, boot_drive = 5, get_true_version };
    Cpu& cpu = pc.cpu;
    switch (cpu.al) {
    case get_break:
        cpu.dl = pc.processes.checks_break ? 1 : 0;
        break;
    case set_break:
        pc.processes.checks_break = (cpu.dl & 1) != 0;
        break;
    case swap_break:
        cpu.dl = replace(pc.processes.checks_break, (cpu.dl & 1) != 0) ? 1 : 0;
        break;
    case boot_drive:
        cpu.dl = fs::first_cd_letter - 'A' + 1;
        break;
    case get_true_version:
        cpu.bx = true_version;
        cpu.dx = 0;
        break;
    default:
        cpu.al = 0xFF;
    }
    return {};
}

Result<void> get_in_dos_flag(Computer& pc) {
    pc.cpu.es = in_dos_flag.segment;
    pc.cpu.bx = in_dos_flag.offset;
    return {};
}

// DOS 5 takes no notice of a new switch character. 02h asks whether devices need \DEV\.
Result<void> switch_character(Computer& pc) {
    enum : u8 { get, set, get_device_rule, set_device_rule };
    if (pc.cpu.al == get || pc.cpu.al == get_device_rule)
        pc.cpu.dl = pc.cpu.al == get ? '/' : 0xFF;
    pc.cpu.al = pc.cpu.al <= set_device_rule ? 0 : 0xFF;
    return {};
}

Result<void> set_verify(Computer& pc) {
    pc.processes.verifies = (pc.cpu.al & 1) != 0;
    return {};
}

Result<void> get_verify(Computer& pc) {
    pc.cpu.al = pc.processes.verifies ? 1 : 0;
    return {};
}

Result<void> internal_call(Computer& pc) {
    enum : u8 { get_data_area = 0x06, set_extended_error = 0x0A };
    if (pc.cpu.al == set_extended_error) {
        pc.files.last_error = pc.memory.get<DosError>(pc.cpu.ds_dx());
        return {};
    }
    if (pc.cpu.al != get_data_area)
        return pc.unsupported(dos_vector);
    pc.memory.put(critical_error_flag, DataArea{.error = static_cast<u16>(pc.files.last_error),
                                                .transfer_area = pc.files.transfer_area,
                                                .psp = pc.processes.current_psp,
                                                .drive = pc.files.names.current_drive,
                                                .checks_break = pc.processes.checks_break});
    pc.cpu.ds = critical_error_flag.segment;
    pc.cpu.si = critical_error_flag.offset;
    pc.cpu.cx = pc.cpu.dx = sizeof(DataArea);
    return succeed(pc);
}

// As DOS answers when no redirector is loaded.
Result<void> network_call(Computer& pc) {
    constexpr u16 get_machine_name = 0x5E00;
    if (pc.cpu.ax != get_machine_name)
        return fail(pc, DosError::invalid_function);
    pc.cpu.cx = 0; // it has none
    return succeed(pc);
}

// DOS's answer for the numbers that only CP/M used, for those of its own later versions, and for
// those by which programs look for NetWare.
Result<void> null_function(Computer& pc) {
    pc.cpu.al = 0;
    return {};
}

Result<void> critical_error(Computer& pc) {
    constexpr u8 fail_the_call = 3;
    pc.cpu.al = fail_the_call;
    return {};
}

constexpr Service services[] = {
    {0x21, 0x18, null_function},
    {0x21, 0x1D, null_function},
    {0x21, 0x1E, null_function},
    {0x21, 0x20, null_function},
    {0x21, 0x2E, set_verify},
    {0x21, 0x30, get_version},
    {0x21, 0x33, system_values},
    {0x21, 0x34, get_in_dos_flag},
    {0x21, 0x37, switch_character},
    {0x21, 0x54, get_verify},
    {0x21, 0x5D, internal_call},
    {0x21, 0x5E, network_call},
    {0x21, 0x5F, network_call},
    {0x21, 0x61, null_function},
    {0x21, 0x6B, null_function},
    {0x21, 0x70, null_function},
    {0x21, 0x71, null_function}, // long names
    {0x21, 0x73, null_function},
    {0x21, 0xDC, null_function},
    {0x21, 0xE3, null_function},
    {0x21, 0xEA, null_function},
    {0x24, Service::any_function, critical_error},
    {0x01, Service::any_function, bare_iret}, // single step
    {0x03, Service::any_function, bare_iret}, // breakpoint
    {0x04, Service::any_function, bare_iret}, // INTO
    {0x28, Service::any_function, bare_iret}, // idle
    {0x2A, Service::any_function, bare_iret}, // networks
};
const ServiceTable table{services};

} // namespace

void Processes::share_current_psp(Computer& pc) {
    const FarPointer place = critical_error_flag + offsetof(DataArea, psp);
    if (const u16 found = pc.memory.get<Le16>(place); found != shared_psp)
        current_psp = found;
    pc.memory.put<Le16>(place, shared_psp = current_psp);
}

void Processes::power_on(Computer& pc) {
    pc.memory.put(critical_error_flag, DataArea{});
    pc.memory.write(cpm_gate, cpm_gate_code);
    write_country_tables(pc.memory);

    Text<(root_psp - root_environment) * paragraph_size> variables;
    print(variables, "COMSPEC={}:\\COMMAND.COM{}", fs::first_cd_letter, '\0');
    print(variables, "PATH={}:\\{}PROMPT=$P$G", fs::first_cd_letter, '\0');
    pc.memory.write(far(root_environment, 0), variables.view().bytes());

    Psp root = blank_psp(pc.memory, root_psp, memory_top);
    root.parent = root_psp;
    root.environment = root_environment;
    pc.memory.put(far(root_psp, 0), root);
    Arena(pc.memory).clear();
}

} // namespace dos
