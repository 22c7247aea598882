// A PCI IDE bus master, as SFF-8038i describes it.
#pragma once

#include "tests/host/support/machine_model.h"

namespace model {

class BusMaster {
public:
    BusMaster(Machine& machine, u16 port) : machine_(machine), port_(port) {}

    bool present() const { return port_ != 0; }
    bool decodes(u16 port) const { return present() && port >= port_ && port < port_ + 8; }
    u8 read(u16 port);
    void write(u16 port, u8 value);
    void write32(u16 port, u32 value);

    // The drive's side.
    bool running() const { return (command_ & start) != 0; }
    // Checks the table against the length that the command implies.
    void expect(usize size);
    // False if the table ran out first.
    bool to_memory(ConstBytes data);
    void from_memory(Bytes data);
    void fail() { status_ = (status_ & ~active) | error; }
    void saw_interrupt() { status_ |= interrupt; }

private:
    enum CommandBit : u8 { start = 0x01, writes_memory = 0x08 };
    enum StatusBit : u8 { active = 0x01, error = 0x02, interrupt = 0x04, drives_capable = 0x60 };

    void load_table();

    Machine& machine_;
    u16 port_;
    u8 command_ = 0;
    u8 status_ = 0;
    u32 table_ = 0;
    std::vector<Bytes> regions_;
};

} // namespace model
