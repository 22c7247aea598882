#include "drivers/ide/ata.h"

#include "kernel/trace.h"

namespace ide {

namespace {

constexpr u32 max_lba28_count = 256;
constexpr u32 lba28_end = (1U << 28) - 1; // 6.2.1: the last address is not for 28-bit commands
// The other drive on the channel waits for at most one command, so none is long.
constexpr u32 max_dma_count = 1 * MiB / block::Store::sector_size;
constexpr Milliseconds flush_time_limit = 60'000; // 8.12: it "may take longer than 30 s"

constexpr u8 cable_crc_error = 0x80;
constexpr u8 medium_is_protected = 0x40; // after a write; after a read it is a bad sector

struct Opcodes {
    Command single, multiple, dma;
};
// By direction, then by the width of the address.
constexpr Opcodes opcodes[2][2] = {
    {{Command::read_sectors, Command::read_multiple, Command::read_dma},
     {Command::read_sectors_ext, Command::read_multiple_ext, Command::read_dma_ext}},
    {{Command::write_sectors, Command::write_multiple, Command::write_dma},
     {Command::write_sectors_ext, Command::write_multiple_ext, Command::write_dma_ext}},
};

} // namespace

// Neither a partition table nor a request can name a sector beyond 32 bits.
u32 AtaDisk::sector_count() const {
    return min<u64>(identity_.sectors, ~0U);
}

u32 AtaDisk::max_sectors() const {
    return identity_.has_lba48 && dma_wanted_ ? max_dma_count : max_lba28_count;
}

void AtaDisk::submit(block::StoreCommand& command) {
    CHECK(phase_ == Phase::idle);
    command_ = &command;
    phase_ = Phase::queued;
    channel_.acquire(position_);
}

void AtaDisk::begin() {
    polling_ = false;
    left_ = {};
    if (command_->action == Action::flush) {
        phase_ = Phase::flushing;
        trace::record(trace::Point::disk_flush, registers_.address().base);
        channel_.allow(flush_time_limit);
        return registers_.issue(identity_.has_lba48 ? Command::flush_cache_ext
                                                    : Command::flush_cache);
    }
    const bool by_dma = dma_wanted_ && channel_.bus_master().can_carry(command_->data);
    if (by_dma || block_sectors_ == 1 || multiple_is_set_)
        return issue_transfer(by_dma);
    phase_ = Phase::setting_multiple;
    registers_.write(Register::sector_count, block_sectors_);
    registers_.issue(Command::set_multiple);
}

void AtaDisk::issue_transfer(bool by_dma) {
    const u32 count = command_->data.size() / sector_size;
    const bool extended = count > max_lba28_count || u64{command_->sector} + count > lba28_end;
    trace::record(writing() ? trace::Point::disk_write : trace::Point::disk_read,
                  registers_.address().base, count, bytes_of(command_->sector));
    if (by_dma)
        channel_.bus_master().prepare(command_->data, writing() ? BusMaster::Direction::to_drive
                                                                : BusMaster::Direction::to_memory);
    registers_.set_sectors(position_, command_->sector, count, extended);
    const Opcodes& choice = opcodes[writing() ? 1 : 0][extended ? 1 : 0];
    if (by_dma) {
        phase_ = Phase::dma;
        registers_.issue(choice.dma);
        return channel_.bus_master().start();
    }
    phase_ = Phase::pio;
    left_ = command_->data;
    registers_.issue(block_sectors_ > 1 ? choice.multiple : choice.single);
    if (!writing())
        return;
    // No interrupt asks for the first block.
    if (const Status status = look_briefly(); status.wants_data() && !status.failed())
        return move_block();
    keep_waiting(true);
}

// As for ATAPI, the status alone says what comes next, and not the fact of an interrupt.
void AtaDisk::advance() {
    const Status status = registers_.acknowledge();
    const bool was_polling = replace(polling_, false);
    if (status.busy() || (phase_ == Phase::dma && status.wants_data() && !status.failed()))
        return keep_waiting(was_polling);
    if (status.failed())
        return take_failure(status);
    if (status.wants_data())
        return left_.empty() ? reset(Outcome::garbled) : move_block();
    if (!status.ready() || !left_.empty())
        return reset(Outcome::garbled);
    if (phase_ != Phase::setting_multiple)
        return finish();
    multiple_is_set_ = true;
    issue_transfer(false);
}

void AtaDisk::move_block() {
    const Bytes block = left_.first(min(left_.size(), usize{block_sectors_} * sector_size));
    trace::record(trace::Point::data_block, registers_.address().base, block.size());
    writing() ? registers_.write_data(block) : registers_.read_data(block);
    registers_.settle();
    left_ = left_.subspan(block.size());
    if (left_.empty() && !writing()) { // no interrupt follows the last block
        look_briefly();
        polling_ = true;
        advance();
    }
}

void AtaDisk::take_failure(Status status) {
    const u8 error = registers_.read(Register::error);
    if (phase_ == Phase::setting_multiple && !status.wants_data()) {
        block_sectors_ = 1;
        return issue_transfer(false);
    }
    Outcome outcome = Outcome::bad_sector;
    if (phase_ == Phase::dma && (error & cable_crc_error) != 0) {
        stop_using_dma("a CRC error on the cable");
        outcome = Outcome::garbled;
    } else if (writing() && (error & medium_is_protected) != 0) {
        outcome = Outcome::write_protected;
    } else if (phase_ == Phase::flushing && !identity_.has_cache_to_flush && !status.faulty()) {
        outcome = Outcome::good; // a disk from before the command
    }
    // A drive may offer the bad block all the same, and does not go on until it is taken.
    if (status.wants_data() && !writing() && !left_.empty()) {
        registers_.read_data(left_.first(min(left_.size(), usize{block_sectors_} * sector_size)));
        registers_.settle();
        status = look_briefly();
    }
    if (status.busy() || status.wants_data())
        return reset(outcome);
    if (phase_ == Phase::dma)
        stop_dma();
    channel_.release();
    report(outcome);
}

void AtaDisk::finish() {
    const bool whole = phase_ != Phase::dma || stop_dma();
    if (!whole)
        stop_using_dma("a short transfer");
    dma_has_worked_ |= whole && phase_ == Phase::dma;
    channel_.release();
    report(whole ? Outcome::good : Outcome::garbled);
}

void AtaDisk::give_up() {
    if (phase_ == Phase::dma)
        note_dma_time_out();
    reset(Outcome::timed_out);
}

void AtaDisk::reset(Outcome outcome) {
    if (phase_ == Phase::dma)
        stop_dma();
    channel_.reset();
    report(outcome);
}

void AtaDisk::report(Outcome outcome) {
    trace::record(trace::Point::disk_done, registers_.address().base, static_cast<u8>(outcome));
    phase_ = Phase::idle;
    replace(command_, nullptr)->outcome = outcome;
    client().command_done();
}

} // namespace ide
