// An IDE channel. Its two drives share one set of registers and one IRQ, so they take turns: the
// channel selects a drive, passes interrupts on to it, and resets both if it misses its deadline.
// Everything here runs with interrupts off.
#pragma once

#include "drivers/ide/bus_master.h"
#include "drivers/ide/registers.h"
#include "kernel/timer.h"

namespace ide {

class ChannelUser {
public:
    // The drive is selected and idle: start a command.
    virtual void begin() = 0;
    // The drive has interrupted, or may have. Read the status and go on.
    virtual void advance() = 0;
    // The deadline has passed: stop any DMA, then call Channel::reset().
    virtual void give_up() = 0;
    // Both drives are told. `stray_interrupt` says that one came since this drive last answered.
    virtual void was_reset(bool stray_interrupt) = 0;

protected:
    ~ChannelUser() = default;
};

class Channel : Pinned {
public:
    // Long enough for a drive to spin up; short enough that two tries end within 30 s.
    static constexpr Milliseconds command_time_limit = 10'000;

    enum class State : u8 { idle, selecting, running, reset_held, reset_released };
    struct Counts {
        u32 commands = 0;
        u32 resets = 0;
        u32 stray_interrupts = 0;
    };

    Channel(Ports& ports, const ChannelAddress& address, bool wide, u16 bus_master_port);

    Registers& registers() { return registers_; }
    BusMaster& bus_master() { return bus_master_; }
    State state() const { return state_; }
    Counts counts() const { return counts_; }

    void attach(Position position, ChannelUser& user) { seat(position).user = &user; }
    void on_interrupt();

    // Asks for a turn, which starts with begin() or, if the drive stays busy, ends in give_up().
    void acquire(Position position);
    // For the drive whose turn it is:
    void release();
    void reset();     // also ends the turn
    void poll_soon(); // calls advance() at the next tick, unless an interrupt does so first
    void allow(Milliseconds time_limit) { deadline_.start(time_limit); }
    void hurry(Position position);
    bool hurried() const { return hurried_; }
    // The drive has shown that it has nothing to report.
    void forget_stray_interrupts() { seat(owner_).stray_interrupt = false; }
    // Call it when an interrupt finds the drive still busy.
    void note_stray_interrupt();

private:
    struct Seat {
        ChannelUser* user = nullptr;
        bool waiting = false;
        bool stray_interrupt = false;
    };

    Seat& seat(Position position) { return seats_[static_cast<u8>(position)]; }
    void start_next_turn();
    void try_to_select();
    void on_poll();
    void on_deadline();

    Registers registers_;
    BusMaster bus_master_;
    Seat seats_[2];
    State state_ = State::idle;
    Position owner_ = Position::slave; // of the present turn, or the last
    bool owner_is_selected_ = false;
    bool hurried_ = false;
    Timer poll_{call<&Channel::on_poll>, this};
    Timer deadline_{call<&Channel::on_deadline>, this};
    Counts counts_;
};

constexpr const char* name_of(Channel::State state) {
    constexpr const char* names[] = {"idle", "selecting", "running", "resetting", "recovering"};
    return names[static_cast<u8>(state)];
}

} // namespace ide
