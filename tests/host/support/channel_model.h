// An IDE cable and the ATA devices on it (ATA/ATAPI-6, clauses 7 and 9).
#pragma once

#include "tests/host/support/bus_master_model.h"

#include <array>

namespace model {

enum StatusBit : u8 { check = 0x01, drq = 0x08, drdy = 0x40, bsy = 0x80 };

// What every device has: a task file, a reset and PIO data. By itself it is an ATA disk that
// knows only IDENTIFY DEVICE.
class Drive : Pinned {
public:
    explicit Drive(Channel& cable) : channel(cable) {}
    virtual ~Drive() = default;

    std::string name = "MODEL DRIVE";
    bool can_dma = true;
    bool shows_only_its_dma_mode = false; // and not the capability, like v86
    Nanoseconds reset_time = 10 * millisecond;
    bool hangs_on_identify = false;
    // While this is not `alive`, every register reads as it and nothing else happens.
    static constexpr int alive = -1;
    int dead_value = alive;

protected:
    friend class Channel;
    using Action = void (Drive::*)();

    virtual void execute(u8 command);
    virtual void set_signature();
    virtual void block_was_read() { status = drdy; }
    virtual void write_data(ConstBytes from);
    virtual void read_data(Bytes to);
    virtual void reset();

    // Stays busy for `delay`, then acts.
    template <class Derived>
    void after(Nanoseconds delay, void (Derived::*action)()) {
        schedule(delay, static_cast<Action>(action));
    }
    void identify(u16 configuration);
    void abort_command();
    void interrupt();

    Channel& channel;
    u8 status = drdy, error = 1, features = 0;
    u8 count = 1, lba_low = 1, lba_mid = 0, lba_high = 0;
    u8 device = 0;
    std::array<u8, 5> previous{}; // what features to lba_high held before the last write
    std::array<u16, 256> identity{};
    ConstBytes block; // what is left to read while DRQ is set

private:
    void schedule(Nanoseconds delay, Action action);
    void offer_identity();

    bool interrupt_pending_ = false;
    Nanoseconds due_ = never;
    Action action_ = nullptr;
};

class Channel : Pinned {
public:
    Channel(Machine& owner, u16 base_port, u16 control_port, u16 bus_master_port)
        : machine(owner), bus_master(owner, bus_master_port), base(base_port),
          control_(control_port) {}

    template <class Kind>
    Kind& plug(int position) {
        owned_[position] = std::make_unique<Kind>(*this);
        return static_cast<Kind&>(*(drives_[position] = owned_[position].get()));
    }
    // An edge on the IRQ line that no drive stands behind.
    void pulse() { extra_edges_++; }

    Machine& machine;
    BusMaster bus_master;
    const u16 base;
    u8 undriven = 0xFF; // what is read when no device answers: FFh, 7Fh or 00h
    std::function<void()> handler;
    u32 interrupts = 0;
    u32 resets = 0;

    // The rest is for Machine and Drive.
    bool decodes(u16 port) const;
    u8 read(u16 port);
    void write(u16 port, u8 value);
    void read_data(Bytes to);
    void write_data(ConstBytes from);
    // Does what is due, and returns the time of the next event.
    Nanoseconds catch_up();
    bool deliver_interrupt();
    void update_line();

private:
    Drive* selected() const { return drives_[selection_]; }
    Drive* data_partner();
    void write_control(u8 value);
    void let_status_lag();

    std::unique_ptr<Drive> owned_[2];
    Drive* drives_[2]{};
    u16 control_;
    int selection_ = 0;
    bool interrupts_disabled_ = false;
    Nanoseconds reset_since_ = never;
    Nanoseconds lag_until_ = 0;
    u8 lagging_status_ = 0;
    bool line_ = false;
    bool edge_ = false;
    u32 extra_edges_ = 0;
};

} // namespace model
