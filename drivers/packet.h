// The seam below the CD driver: something that carries one MMC command packet at a time to a
// drive. Everything here runs with interrupts off.
#pragma once

#include "kernel/lib/format.h"

struct Packet {
    u8 bytes[12];
};

// Why the drive refused a command (SPC, "Sense data").
struct Sense {
    enum Key : u8 {
        no_sense = 0,
        recovered_error = 1,
        not_ready = 2,
        medium_error = 3,
        hardware_error = 4,
        illegal_request = 5,
        unit_attention = 6,
        data_protect = 7,
        blank_check = 8,
        aborted_command = 11,
        miscompare = 14,
    };
    u8 key = no_sense;
    u8 code = 0;      // ASC
    u8 qualifier = 0; // ASCQ
};

struct PacketCommand {
    enum class Flow : u8 {
        reply,   // from the drive, which may send less than there is room for
        sectors, // from the drive, exactly as much as there is room for; DMA may carry it
        to_drive,
    };
    enum class Outcome : u8 {
        good,
        refused, // see `sense`
        garbled, // the transfer went wrong; it is worth another try
        timed_out,
    };

    Packet packet{};
    Bytes data; // of even length
    Flow flow = Flow::reply;

    Outcome outcome = Outcome::good;
    usize transferred = 0;
    Sense sense{};
};

// What the trace keeps of a command's end.
struct PacketEnding {
    PacketCommand::Outcome outcome;
    Sense sense;
};

class PacketClient {
public:
    // Never called from within submit(). It may submit the next command.
    virtual void packet_done() = 0;
    // A reset makes a drive forget its door lock, and a disc change that it has yet to report.
    // `change_likely` is set if there were signs of one.
    virtual void drive_was_reset(bool change_likely) = 0;

protected:
    ~PacketClient() = default;
};

class PacketTransport {
public:
    void connect(PacketClient& client) { client_ = &client; }

    // Returns at once. The command always ends, within a deadline, in packet_done().
    virtual void submit(PacketCommand& command) = 0;
    // Nobody wants the running command's result any more, so do not wait long for it.
    virtual void hurry() {}

    virtual void describe(Writer& out) const = 0;
    virtual Result<void> use_dma(bool /*wanted*/) {
        return Error{Errc::unsupported, "this drive has no transfer modes"};
    }

protected:
    ~PacketTransport() = default;
    PacketClient& client() const { return *client_; }

private:
    PacketClient* client_ = nullptr;
};
