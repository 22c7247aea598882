// The ATA disk protocols: PIO in, PIO out, DMA and non-data (ATA/ATAPI-6, 9.4 to 9.7), as a state
// machine that each interrupt moves one step on. A command is one turn on the channel.
//
//   idle -> queued -> [setting_multiple ->] pio (one interrupt for each block) -> idle
//                  -> dma or flushing (one interrupt)                          -> idle
#pragma once

#include "drivers/block/store.h"
#include "drivers/ide/drive.h"

namespace ide {

class AtaDisk final : public block::Store, public Drive {
public:
    AtaDisk(Channel& channel, Position position, const Identity& identity)
        : Drive(channel, position, identity), block_sectors_(max<u8>(identity.max_multiple, 1)) {}

    u32 sector_count() const override;
    u32 max_sectors() const override;
    void submit(block::StoreCommand& command) override;
    void describe(Writer& out) const override { describe_drive(out); }
    Result<void> use_dma(bool wanted) override { return choose_dma(wanted); }

private:
    using Action = block::StoreCommand::Action;
    using Outcome = block::StoreCommand::Outcome;
    enum class Phase : u8 { idle, queued, setting_multiple, pio, dma, flushing };

    void begin() override;
    void advance() override;
    void give_up() override;
    void was_reset(bool /*stray_interrupt*/) override { multiple_is_set_ = false; }

    bool writing() const { return command_->action == Action::write; }
    void issue_transfer(bool by_dma);
    void move_block();
    void take_failure(Status status);
    void finish();
    void reset(Outcome outcome);
    void report(Outcome outcome);

    Phase phase_ = Phase::idle;
    block::StoreCommand* command_ = nullptr;
    Bytes left_;       // for PIO to move
    u8 block_sectors_; // between two interrupts
    bool multiple_is_set_ = false;
};

} // namespace ide
