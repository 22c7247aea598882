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

Result<void> Computer::serve_interrupt(u8 number) {
    processes.share_current_psp(*this);
    TRY(dispatch(number));
    processes.share_current_psp(*this);
    return {};
}

Result<void> Computer::dispatch(u8 number) {
    const Service* service = ServiceTable::find(number, cpu.ah);
    if (service != nullptr) {
        services_running_++;
        const Result<void> served = service->serve(*this);
        services_running_--;
        return served;
    }
    Host* driver = ServiceTable::serves(number) ? nullptr : Host::with_handler(number);
    return driver != nullptr ? driver->forward(number, cpu) : unsupported(number);
}

Result<void> Computer::serve_far_call(u8 number) {
    if (number == Devices::far_service)
        return devices.serve_far_call();
    return fault("a call into the ROM");
}

Result<u8> Computer::read_port(u16 port) {
    return bios.ports.read(port);
}

Result<void> Computer::write_port(u16 port, u8 value) {
    return bios.ports.write(port, value);
}

Result<void> Computer::on_tick() {
    bios.on_tick();
    return {};
}

} // namespace dos
