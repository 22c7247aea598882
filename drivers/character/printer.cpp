// PRN: a printer on LPT1, by the Centronics handshake. It is polled, as the BIOS does it.
#include "drivers/character/standard.h"

namespace character {
namespace {

constexpr u16 data_port = 0x378;
constexpr u16 status_port = data_port + 1;
constexpr u16 control_port = data_port + 2;

constexpr u8 no_fault = 0x08;
constexpr u8 paper_out = 0x20;
constexpr u8 not_busy = 0x80;

constexpr u8 strobe = 0x01;
constexpr u8 selected_and_running = 0x0C;

// A printer with room in its buffer is busy for some microseconds after each byte.
constexpr u32 polls_per_byte = 10;

class Printer final : public Driver {
public:
    explicit Printer(Ports& ports)
        : Driver("PRN", ::DeviceHeader::takes_output_until_busy), ports_(ports) {
        constexpr u8 pattern = 0xAA; // a port's data latch reads back
        ports_.out8(control_port, selected_and_running);
        ports_.out8(data_port, pattern);
        present_ = ports_.in8(data_port) == pattern;
    }

private:
    Result<usize> read(Bytes /*out*/) override { return 0; }

    Result<bool> ready_for_output() override {
        if (!present_)
            return Error{Errc::not_ready, "this machine has no parallel port (LPT1)"};
        for (u32 poll = 0; poll < polls_per_byte; poll++) {
            const u8 status = ports_.in8(status_port);
            if ((status & paper_out) != 0)
                return Error{Errc::disk_full, "printer out of paper"};
            if ((status & no_fault) == 0)
                return Error{Errc::device_fault, "the printer is off line or reports a fault"};
            if ((status & not_busy) != 0)
                return true;
        }
        return false;
    }

    Result<usize> write(ConstBytes bytes) override {
        usize count = 0;
        for (; count < min(bytes.size(), burst_size); count++) {
            Result<bool> ready = ready_for_output();
            if (!ready && count == 0) // otherwise the count comes first, and the error next time
                return ready.error();
            if (!ready || !*ready)
                break;
            ports_.out8(data_port, bytes[count]);
            ports_.out8(control_port, selected_and_running | strobe);
            ports_.out8(control_port, selected_and_running);
        }
        return count;
    }

    Ports& ports_;
    bool present_ = false;
};

} // namespace

Result<Ref<Device>> make_printer(Ports& ports) {
    return Ref<Device>(TRY(make_ref<Printer>(ports)));
}

} // namespace character
