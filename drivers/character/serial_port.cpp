// AUX: COM2, since COM1 is the console.
#include "drivers/character/standard.h"
#include "drivers/console/uart.h"
#include "kernel/cpu.h"
#include "kernel/irq.h"

namespace character {
namespace {

constexpr u16 com2_base = 0x2F8;
constexpr u8 com2_irq = 3;
constexpr Error absent{Errc::not_ready, "this machine has no second serial port (COM2)"};

class SerialPort final : public Driver {
public:
    explicit SerialPort(Ports& ports) : Driver("AUX") {
        const InterruptLock lock;
        uart_.initialize(ports, com2_base);
        if (uart_.present()) {
            uart_.use_fifo_if_quiet();
            irq::attach(com2_irq, "COM2", ::call<&SerialPort::on_interrupt>, this);
            receive();
        }
    }

private:
    void on_interrupt() {
        receive();
        serve();
    }

    // With the buffer full, bytes stay in the UART, and an emulator holds back the rest.
    void receive() {
        while (count_ < sizeof received_ && uart_.has_input())
            received_[(first_ + count_++) % sizeof received_] = uart_.receive();
        uart_.interrupt_on_input(count_ < sizeof received_);
    }

    Result<usize> read(Bytes out) override {
        if (!uart_.present())
            return absent;
        const usize count = min(out.size(), count_);
        for (u8& byte : out.first(count))
            byte = received_[replace(first_, (first_ + 1) % sizeof received_)];
        count_ -= count;
        receive();
        return count;
    }

    // A serial line has no end of file, so a long silence stands for one.
    Milliseconds input_patience(usize count) const override {
        constexpr Milliseconds for_the_first_byte = 5000;
        constexpr Milliseconds for_another = 50;
        return count == 0 ? for_the_first_byte : for_another;
    }

    bool peek(u8& next) override {
        if (count_ > 0)
            next = received_[first_];
        return count_ > 0;
    }

    void discard_input() override {
        count_ = 0;
        receive();
    }

    Result<bool> ready_for_output() override {
        if (!uart_.present())
            return absent;
        return uart_.can_send();
    }

    Result<usize> write(ConstBytes bytes) override {
        usize count = 0;
        while (count < min(bytes.size(), burst_size) && TRY(ready_for_output()))
            uart_.send(static_cast<char>(bytes[count++]));
        return count;
    }

    console::Uart uart_;
    u8 received_[4 * KiB]{};
    usize first_ = 0;
    usize count_ = 0;
};

} // namespace

Result<Ref<Device>> make_serial_port(Ports& ports) {
    return Ref<Device>(TRY(make_ref<SerialPort>(ports)));
}

} // namespace character
