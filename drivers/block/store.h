// The seam below the block driver: something that holds numbered sectors, and carries out one
// command at a time. Everything here runs with interrupts off.
#pragma once

#include "kernel/lib/format.h"

namespace block {

struct StoreCommand {
    enum class Action : u8 { read, write, flush };
    enum class Outcome : u8 {
        good,
        bad_sector, // at least one of them
        write_protected,
        garbled, // the transfer went wrong; it is worth another try
        timed_out,
    };

    Action action = Action::read;
    u32 sector = 0;
    Bytes data; // whole sectors
    Outcome outcome = Outcome::good;
};

class StoreClient {
public:
    // May be called from within submit(), and may submit the next command.
    virtual void command_done() = 0;

protected:
    ~StoreClient() = default;
};

class Store {
public:
    static constexpr u32 sector_size = 512;

    virtual ~Store() = default;
    void connect(StoreClient& client) { client_ = &client; }

    // Given INIT's arguments, before any command.
    virtual Result<void> configure(StringView /*arguments*/) { return {}; }
    virtual u32 sector_count() const = 0;
    virtual u32 max_sectors() const = 0; // in one command
    // The command always ends, within a deadline, in command_done().
    virtual void submit(StoreCommand& command) = 0;

    virtual void describe(Writer& out) const = 0;
    virtual Result<void> use_dma(bool /*wanted*/) {
        return Error{Errc::unsupported, "this drive has no transfer modes"};
    }

protected:
    StoreClient& client() const { return *client_; }

private:
    StoreClient* client_ = nullptr;
};

} // namespace block
