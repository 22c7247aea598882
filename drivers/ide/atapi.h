// The ATAPI protocol: carries a command packet and its data over an IDE channel, as a state
// machine that each interrupt moves one step on (ATA/ATAPI-6, 9.8).
//
//   idle -> queued -> awaiting_drq -> pio (one interrupt for each block) -> idle
//                                  -> dma (one interrupt)                -> idle
//
// A refusal sends REQUEST SENSE round the same loop. A missed deadline, or a drive that breaks the
// protocol, resets the channel.
#pragma once

#include "drivers/ide/drive.h"
#include "drivers/packet.h"

namespace ide {

enum class Phase : u8 { idle, queued, awaiting_drq, pio, dma };

constexpr const char* name_of(Phase phase) {
    constexpr const char* names[] = {"idle", "queued", "awaiting DRQ", "PIO", "DMA"};
    return names[static_cast<u8>(phase)];
}

enum class Step : u8 { keep_waiting, send_packet, move_block, finish, ask_sense, reset };

// The drive names the step; we check that it fits the phase. Nothing is taken on trust from the
// interrupt itself, so one that comes early, twice or for no reason does no harm.
constexpr Step next_step(Phase phase, Status status, Reason reason, bool writing) {
    if (status.busy())
        return Step::keep_waiting;
    if (status.wants_data()) {
        if (phase == Phase::dma)
            return Step::keep_waiting; // the request is for the bus master
        if (phase == Phase::awaiting_drq)
            return reason == Reason::packet ? Step::send_packet : Step::reset;
        const Reason expected = writing ? Reason::data_to_drive : Reason::data_from_drive;
        return reason == expected ? Step::move_block : Step::reset;
    }
    if (status.failed())
        return Step::ask_sense; // whatever the reason says: QEMU leaves it 0
    // A status of 00h, from a drive that has gone, is not success.
    const bool answered = status.ready() || reason == Reason::finished;
    return phase != Phase::awaiting_drq && answered ? Step::finish : Step::reset;
}

class AtapiDrive final : public PacketTransport, public Drive {
public:
    AtapiDrive(Channel& channel, Position position, const Identity& identity)
        : Drive(channel, position, identity) {}

    void submit(PacketCommand& command) override;
    void hurry() override { channel_.hurry(position_); }
    void describe(Writer& out) const override { describe_drive(out); }
    Result<void> use_dma(bool wanted) override { return choose_dma(wanted); }

    Phase phase() const { return phase_; }

private:
    using Outcome = PacketCommand::Outcome;

    void begin() override;
    void advance() override;
    void give_up() override;
    void was_reset(bool stray_interrupt) override { client().drive_was_reset(stray_interrupt); }

    PacketCommand& running() { return asking_sense_ ? sense_command_ : *command_; }
    void send_packet();
    void move_block();
    void ask_sense();
    void finish();
    // True if a DMA was running and has filled its buffer.
    bool end_dma() { return phase_ == Phase::dma && stop_dma(); }
    void reset(Outcome outcome);
    void report(Outcome outcome);

    Phase phase_ = Phase::idle;
    PacketCommand* command_ = nullptr;
    bool by_dma_ = false;
    bool overrun_ = false;

    bool asking_sense_ = false;
    PacketCommand sense_command_;
    u8 sense_data_[18]{};
};

} // namespace ide
