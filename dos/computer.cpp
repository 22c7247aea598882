#include "dos/computer.h"

#include "dos/installed/host.h"
#include "dos/service.h"

namespace dos {

namespace {

// Programs take a null vector beyond these to mean that no driver has it.
constexpr u32 last_system_vector = 0x2F;

} // namespace

Result<void> Computer::power_on() {
    install_rom();
    for (u32 number = 0; number <= 0xFF; number++)
        if (number <= last_system_vector || ServiceTable::serves(number) ||
            Host::with_handler(number) != nullptr)
            memory.put(vector_slot(number), interrupt_service(number));
    TRY(bios.power_on());
    TRY(devices.power_on());
    processes.power_on(*this);
    if (memory.exhausted())
        return out_of_memory;
    return {};
}

Error Computer::unsupported(u8 interrupt) {
    return fault("unsupported call INT {:02X}h, function {:02X}h (AX={:04X}h)", interrupt, cpu.ah,
                 cpu.ax);
}

Result<void> Computer::announce_idle() {
    constexpr u8 idle_vector = 0x28;
    if (is_reentered() || memory.get<u8>(in_dos_flag) == 0 || !has_handler(idle_vector))
        return {};
    return call_interrupt(idle_vector);
}

Result<void> Computer::serve_interrupt(u8 number) {
    processes.share_current_psp(*this);
    services_running_++;
    const Result<void> served = number == dos_vector ? serve_dos() : dispatch(number);
    services_running_--;
    processes.share_current_psp(*this);
    return served;
}

Result<void> Computer::serve_dos() {
    if (control_c.handler_is_due() && !is_reentered()) {
        control_c.call_handler();
        return {};
    }
    const Cpu caller = cpu;
    const u8 depth = memory.get<u8>(in_dos_flag);
    memory.put<u8>(in_dos_flag, depth + 1);
    critical_error.begin_call();
    const Result<void> served = dispatch(dos_vector);
    memory.put(in_dos_flag, depth);
    TRY(served);
    return critical_error.end_call(caller);
}

Result<void> Computer::dispatch(u8 number) {
    if (const Service* service = ServiceTable::find(number, cpu.ah))
        return service->serve(*this);
    Host* driver = ServiceTable::serves(number) ? nullptr : Host::with_handler(number);
    return driver != nullptr ? driver->forward(number, cpu) : unsupported(number);
}

Result<void> Computer::serve_far_call(u8 number) {
    switch (number) {
    case device_interrupt:
        return devices.serve_far_call();
    case after_control_c:
        return control_c.handler_has_returned();
    case after_critical_error:
        return critical_error.handler_has_returned();
    default:
        return fault("a call into the ROM");
    }
}

Result<u8> Computer::read_port(u16 port) {
    return bios.ports.read(port);
}

Result<void> Computer::write_port(u16 port, u8 value) {
    return bios.ports.write(port, value);
}

Result<void> Computer::on_tick() {
    bios.on_tick();
    return control_c.check_time();
}

} // namespace dos
