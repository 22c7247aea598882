#include "drivers/character/standard.h"

namespace character {
namespace {

class Nul final : public Driver {
public:
    Nul() : Driver("NUL", ::DeviceHeader::is_nul) {}

private:
    Result<usize> read(Bytes /*out*/) override { return 0; }
    Result<usize> write(ConstBytes bytes) override { return bytes.size(); }
};

Ref<Device> nul, console, serial_port, printer, clock;

} // namespace

Device& builtin_console() {
    return *console;
}

// DOS finds the console by its attribute bits at some times, and by its name at others.
Ref<Device> current_console(u16 role) {
    const Device* named = Device::named("CON");
    const Device* marked = Device::with_role(role);
    Device* device = Device::first();
    while (device != named && device != marked)
        device = device->next();
    return Ref<Device>(device);
}

Result<void> start_standard_devices(Ports& ports) {
    nul = TRY(make_device<Nul>());
    console = TRY(make_console());
    serial_port = TRY(make_serial_port(ports));
    printer = TRY(make_printer(ports));
    clock = TRY(make_clock(ports));
    return {};
}

} // namespace character
