#include "drivers/ide/channel.h"

#include "kernel/trace.h"

namespace ide {

namespace {

constexpr Milliseconds hurried_time_limit = 1000;
constexpr Milliseconds reset_step = 2; // ATA-6 9.2: hold SRST for 5 us, then wait 2 ms

Position other(Position position) {
    return position == Position::master ? Position::slave : Position::master;
}

} // namespace

Channel::Channel(Ports& ports, const ChannelAddress& address, bool wide, u16 bus_master_port)
    : registers_(ports, address, wide), bus_master_(ports, bus_master_port) {}

void Channel::acquire(Position position) {
    seat(position).waiting = true;
    if (state_ == State::idle)
        start_next_turn();
}

void Channel::release() {
    CHECK(state_ == State::running);
    poll_.stop();
    deadline_.stop();
    start_next_turn();
}

void Channel::start_next_turn() {
    state_ = State::idle;
    // The other drive goes first, so neither can starve.
    if (seat(other(owner_)).waiting) {
        owner_ = other(owner_);
        owner_is_selected_ = false;
    }
    if (!replace(seat(owner_).waiting, false))
        return;
    state_ = State::selecting;
    hurried_ = false;
    deadline_.start(command_time_limit);
    try_to_select();
}

void Channel::try_to_select() {
    Status status = registers_.peek_status();
    // A busy drive ignores the device register, so wait for it. An absent one may float.
    if (!owner_is_selected_ && (!status.busy() || status.floating())) {
        registers_.select(owner_);
        owner_is_selected_ = true;
        status = registers_.peek_status();
    }
    if (status.busy() || status.wants_data())
        return poll_soon();
    state_ = State::running;
    counts_.commands++;
    seat(owner_).user->begin();
}

void Channel::on_interrupt() {
    if (state_ == State::running) {
        poll_.stop();
        return seat(owner_).user->advance();
    }
    registers_.acknowledge();
    if (state_ == State::idle) // QEMU also interrupts for a reset, which means nothing
        note_stray_interrupt();
}

// QEMU announces a disc change with an interrupt that does not say which drive it is for.
void Channel::note_stray_interrupt() {
    counts_.stray_interrupts++;
    for (Seat& each : seats_)
        each.stray_interrupt = true;
}

void Channel::poll_soon() {
    poll_.start(0);
}

void Channel::hurry(Position position) {
    const bool in_turn = state_ == State::selecting || state_ == State::running;
    if (in_turn && owner_ == position && !replace(hurried_, true))
        deadline_.start(hurried_time_limit);
}

void Channel::on_deadline() {
    trace::record(trace::Point::deadline, registers_.address().base);
    seat(owner_).user->give_up();
}

void Channel::reset() {
    trace::record(trace::Point::reset, registers_.address().base);
    counts_.resets++;
    deadline_.stop();
    registers_.control(Control::reset);
    state_ = State::reset_held;
    owner_is_selected_ = false;
    poll_.start(reset_step);
    for (Seat& each : seats_)
        if (each.user != nullptr)
            each.user->was_reset(replace(each.stray_interrupt, false));
}

void Channel::on_poll() {
    switch (state_) {
    case State::selecting:
        return try_to_select();
    case State::running:
        return seat(owner_).user->advance();
    case State::reset_held:
        registers_.control(Control::normal);
        state_ = State::reset_released;
        return poll_.start(reset_step);
    case State::reset_released:
        return start_next_turn(); // which waits for BSY to clear, under its own deadline
    case State::idle:
        return;
    }
}

} // namespace ide
