#include "dos/bios/interrupts.h"

namespace dos::bios {

void InterruptController::request(u8 line, u8 times) {
    due_[line] = times;
    deliver();
}

void InterruptController::end_of_interrupt() {
    in_service_ &= in_service_ - 1; // the lowest line has the highest priority
    deliver();
}

void InterruptController::write_command(u8 command) {
    constexpr u8 icw1 = 0x10, ocw3 = 0x08, read_register = 0x02, read_in_service = 0x01;
    constexpr u8 ends_interrupt = 0x20, specific = 0x40, line_bits = 0x07;
    if ((command & icw1) != 0) {
        setup_words_left_ = 3;
        in_service_ = 0;
    } else if ((command & ocw3) != 0) {
        if ((command & read_register) != 0)
            shows_in_service_ = (command & read_in_service) != 0;
    } else if ((command & (ends_interrupt | specific)) == ends_interrupt) {
        end_of_interrupt();
    } else if ((command & ends_interrupt) != 0) {
        in_service_ &= ~(1 << (command & line_bits));
        deliver();
    }
}

void InterruptController::write_mask(u8 mask) {
    if (setup_words_left_ > 0)
        setup_words_left_--;
    else
        mask_ = mask;
    deliver();
}

void InterruptController::deliver() {
    for (u8 line = 0; line < wired_lines && (in_service_ & 1 << line) == 0; line++) {
        if (due_[line] != 0 && (mask_ & 1 << line) == 0) {
            due_[line]--;
            in_service_ |= 1 << line;
            return pc_.raise_irq(line);
        }
    }
}

} // namespace dos::bios
