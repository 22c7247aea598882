#include "dos/files/critical_error.h"

#include "dos/computer.h"

namespace dos {

namespace {

constexpr u8 critical_error_vector = 0x24;

// Function 6Ch can ask for failures to be returned.
bool declines_handler(const Cpu& caller) {
    constexpr u16 returns_errors = 1 << 13;
    return caller.ah == 0x6C && (caller.bx & returns_errors) != 0;
}

} // namespace

// A handler need not return. As in DOS, its first call beyond the console's shows that it has not.
void CriticalError::begin_call() {
    constexpr u8 last_console_function = 0x0C;
    if (pc_.cpu.ah > last_console_function)
        pc_.memory.put<u8>(critical_error_flag, 0);
    noted_ = {};
    pc_.files.names.drive_at_work = NameSpace::no_drive;
}

void CriticalError::note(const Error& error) {
    if (is_drive_fault(error) && pc_.files.names.drive_at_work != NameSpace::no_drive)
        noted_ = error;
}

// The stack is laid out as DOS does it, since handlers read it, or return through it by themselves.
Result<void> CriticalError::end_call(const Cpu& caller) {
    if (noted_.code == Errc::none || !pc_.has_handler(critical_error_vector) ||
        declines_handler(caller))
        return {};
    cause_ = replace(noted_, Error{});
    for_failure_ = replace(pc_.cpu, caller);
    pc_.enter(Computer::interrupt_service(dos_vector));
    for_retry_ = pc_.cpu;
    const u16 saved[] = {caller.es, caller.ds, caller.bp, caller.di, caller.si,
                         caller.dx, caller.cx, caller.bx, caller.ax};
    for (const u16 each : saved)
        pc_.push(each);
    TRY(describe_to_handler(pc_.files.names.drive_at_work, caller.ah));
    pc_.memory.put<u8>(critical_error_flag, 1);
    pc_.cpu.jump(Computer::far_service(Computer::after_critical_error));
    pc_.enter_interrupt(critical_error_vector);
    return {};
}

Result<void> CriticalError::describe_to_handler(u8 drive, u8 function) {
    constexpr u8 writing = 0x01, in_data = 0x06, may_fail = 0x08, may_retry = 0x10;
    constexpr u8 write_to_handle = 0x40;
    Result<Ref<fs::Drive>> found = fs::drive(letter_of(drive)); // its driver may have been dropped
    const FarPointer header =
        TRY(pc_.devices.header_of(found ? *Devices::Target(**found).device : *Device::first()));
    const DosError code = min(to_dos_error(cause_), DosError::general_failure);
    Cpu& cpu = pc_.cpu;
    cpu.al = drive;
    cpu.ah = in_data | may_fail | may_retry | (function == write_to_handle ? writing : 0);
    cpu.di = static_cast<u16>(code) - static_cast<u16>(DosError::write_protected);
    cpu.bp = header.segment;
    cpu.si = header.offset;
    return {};
}

// "Ignore" is not on offer, since it would pass off missing data as good. DOS makes it "fail" then.
Result<void> CriticalError::handler_has_returned() {
    enum : u8 { ignore, retry, abort, fail };
    pc_.memory.put<u8>(critical_error_flag, 0);
    const u8 choice = pc_.cpu.al;
    if (choice != ignore && choice != retry && choice != fail)
        return end_program(pc_, 0, Processes::Ending::critical_error);
    pc_.cpu = choice == retry ? for_retry_ : for_failure_;
    return {};
}

} // namespace dos
