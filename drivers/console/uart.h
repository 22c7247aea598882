// A 16550 serial port at 115200 8N1. Output is polled, so that it works in a panic too.
#pragma once

#include "kernel/ports.h"

namespace console {

class Uart {
public:
    // If no UART answers, output is thrown away and no input ever comes.
    void initialize(Ports& ports, u16 base);
    bool present() const { return present_; }
    // Switching the FIFO on discards what is waiting, so it stays off if input has begun.
    void use_fifo_if_quiet();

    bool can_send(); // without waiting
    void send(char byte);
    void drain();

    bool has_input();
    char receive();
    void interrupt_on_input(bool wanted);

private:
    u8 in(u16 offset) { return ports_->in8(base_ + offset); }
    void out(u16 offset, u8 value) { ports_->out8(base_ + offset, value); }
    bool wait_for(u8 status_bit);

    Ports* ports_ = nullptr;
    u16 base_ = 0;
    bool present_ = false;
    bool stalled_ = false; // the last wait ran out, so do not wait again until the line moves
    bool has_fifo_ = false;
    u8 room_ = 0; // bytes that the transmitter is known to have space for
};

} // namespace console
