#include "drivers/console/uart.h"

namespace console {
namespace {

// Registers. With `divisor_access` set, the first two hold the baud-rate divisor.
constexpr u16 data = 0;
constexpr u16 interrupt_enable = 1;
constexpr u16 divisor_low = 0;
constexpr u16 divisor_high = 1;
constexpr u16 fifo_control = 2;       // when written
constexpr u16 interrupt_identity = 2; // when read
constexpr u16 line_control = 3;
constexpr u16 modem_control = 4;
constexpr u16 line_status = 5;

constexpr u8 on_input = 0x01;
constexpr u8 fifo_on_trigger_at_4 = 0x41;
constexpr u8 fifo_works = 0xC0;
constexpr u8 divisor_access = 0x80;
constexpr u8 eight_bits_no_parity = 0x03;
constexpr u8 dtr_rts_out2 = 0x0B; // on a PC, OUT2 connects the interrupt line
constexpr u8 data_ready = 0x01;
constexpr u8 holding_register_empty = 0x20;
constexpr u8 transmitter_idle = 0x40;

constexpr u8 divisor_for_115200 = 1;
constexpr u8 fifo_size = 16;
// The clock may be stopped, so the deadline is a count. It comes to some seconds, because an
// emulator holds the transmitter for as long as the program at the other end is not reading.
constexpr u32 max_polls = 100'000'000;

} // namespace

void Uart::initialize(Ports& ports, u16 base) {
    ports_ = &ports;
    base_ = base;
    out(line_control, divisor_access);
    out(divisor_low, divisor_for_115200);
    out(divisor_high, 0);
    out(line_control, eight_bits_no_parity);
    out(interrupt_enable, 0);
    out(modem_control, dtr_rts_out2);
    present_ = in(line_control) == eight_bits_no_parity;
}

void Uart::use_fifo_if_quiet() {
    drain();
    if (!has_input())
        out(fifo_control, fifo_on_trigger_at_4);
    has_fifo_ = (in(interrupt_identity)&fifo_works) == fifo_works;
}

bool Uart::wait_for(u8 status_bit) {
    if (!present_)
        return false;
    u32 polls_left = stalled_ ? 1 : max_polls;
    while (polls_left > 0 && (in(line_status)&status_bit) == 0)
        polls_left--;
    stalled_ = polls_left == 0;
    return !stalled_;
}

bool Uart::can_send() {
    return room_ > 0 || (in(line_status)&holding_register_empty) != 0;
}

void Uart::send(char byte) {
    if (room_ == 0) {
        if (!wait_for(holding_register_empty))
            return;
        room_ = has_fifo_ ? fifo_size : 1;
    }
    room_--;
    out(data, byte);
}

void Uart::drain() {
    wait_for(transmitter_idle);
}

bool Uart::has_input() {
    return present_ && (in(line_status)&data_ready) != 0;
}

char Uart::receive() {
    return static_cast<char>(in(data));
}

void Uart::interrupt_on_input(bool wanted) {
    out(interrupt_enable, wanted ? on_input : 0);
}

} // namespace console
