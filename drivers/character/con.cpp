// CON: the console as a device.
#include "drivers/character/standard.h"
#include "drivers/console/console.h"
#include "kernel/cpu.h"

namespace character {
namespace {

class Con final : public Driver {
public:
    Con()
        : Driver("CON", ::DeviceHeader::is_standard_input | ::DeviceHeader::is_standard_output |
                            ::DeviceHeader::serves_int_29h) {
        console::on_input(::call<&Con::input_has_come>, this);
    }

private:
    void input_has_come() { serve(); }

    Result<usize> read(Bytes out) override { return console::take_input(out); }
    // It waits for a person, who can cancel the wait.
    Milliseconds input_patience(usize /*count*/) const override { return tasks::no_deadline; }
    bool peek(u8& next) override { return console::peek_input(bytes_of(next)) != 0; }
    void discard_input() override { console::discard_input(); }

    // It takes everything at once, so this only ever runs in the task that asked. COM1 is slow, and
    // the clock and the sound must go on meanwhile.
    Result<usize> write(ConstBytes bytes) override {
        cpu::enable_interrupts();
        console::output().write(StringView(bytes));
        cpu::disable_interrupts();
        return bytes.size();
    }

    RequestStatus control(RequestHeader& request) override {
        const bool stop = request.command == RequestCode::stop_output;
        if (!stop && request.command != RequestCode::restart_output)
            return DeviceError::unknown_command;
        console::hold_screen(stop);
        return success;
    }
};

} // namespace

Result<Ref<Device>> make_console() {
    return make_device<Con>();
}

} // namespace character
