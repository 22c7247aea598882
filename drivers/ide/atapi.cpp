#include "drivers/ide/atapi.h"

#include "kernel/trace.h"

namespace ide {

namespace {

constexpr u16 max_block_size = 31 * 2048; // the most whole sectors that the byte count can hold
constexpr u8 feature_dma = 0x01;

constexpr u8 request_sense = 0x03;
constexpr usize sense_key_at = 2, sense_code_at = 12, sense_qualifier_at = 13;
constexpr u8 communication_failure = 0x08; // the ASC of a CRC error on the cable

} // namespace

void AtapiDrive::submit(PacketCommand& command) {
    CHECK(phase_ == Phase::idle && command.data.size() % 2 == 0);
    command_ = &command;
    command.transferred = 0;
    command.sense = {};
    asking_sense_ = false;
    phase_ = Phase::queued;
    channel_.acquire(position_);
}

void AtapiDrive::begin() {
    const PacketCommand& command = running();
    trace::record(trace::Point::packet, registers_.address().base, command.data.size(),
                  command.packet.bytes);
    by_dma_ = dma_wanted_ && command.flow == PacketCommand::Flow::sectors &&
              channel_.bus_master().can_carry(command.data);
    if (by_dma_)
        channel_.bus_master().prepare(command.data, BusMaster::Direction::to_memory);
    registers_.write(Register::features, by_dma_ ? feature_dma : 0);
    registers_.write(Register::byte_count_low, max_block_size & 0xFF);
    registers_.write(Register::byte_count_high, max_block_size >> 8);
    registers_.issue(Command::packet);
    phase_ = Phase::awaiting_drq;
    polling_ = overrun_ = false;
    if (identity_.drq_type == DrqType::interrupt)
        return;

    // The other types do not interrupt for the packet. Look for a moment, then once a tick.
    if (const Status status = look_briefly();
        next_step(phase_, status, registers_.reason(), false) == Step::send_packet)
        return send_packet();
    keep_waiting(true);
}

void AtapiDrive::advance() {
    const Status status = registers_.acknowledge();
    const bool writing = running().flow == PacketCommand::Flow::to_drive;
    const bool was_polling = replace(polling_, false);
    switch (next_step(phase_, status, registers_.reason(), writing)) {
    case Step::keep_waiting:
        return keep_waiting(was_polling);
    case Step::send_packet:
        return send_packet();
    case Step::move_block:
        return move_block();
    case Step::finish:
        return finish();
    case Step::ask_sense:
        return ask_sense();
    case Step::reset:
        return reset(Outcome::garbled);
    }
}

void AtapiDrive::send_packet() {
    u8 padded[16]{};
    copy_bytes(padded, running().packet.bytes);
    registers_.write_data(Bytes(padded).first(identity_.packet_size));
    registers_.settle();
    phase_ = by_dma_ ? Phase::dma : Phase::pio;
    if (by_dma_)
        channel_.bus_master().start();
}

// The drive chooses each block's size. It may be odd, or more than we asked for.
void AtapiDrive::move_block() {
    PacketCommand& command = running();
    const usize announced = registers_.byte_count();
    const Bytes room = command.data.subspan(command.transferred);
    const bool writing = command.flow == PacketCommand::Flow::to_drive;
    trace::record(trace::Point::data_block, registers_.address().base, announced);
    if (announced == 0 || overrun_ || (writing && (announced > room.size() || announced % 2 != 0)))
        return reset(Outcome::garbled);

    const usize kept = min(announced, room.size());
    const usize whole_words = kept & ~usize{1};
    if (writing)
        registers_.write_data(room.first(whole_words));
    else
        registers_.read_data(room.first(whole_words));
    // The drive does not go on until the rest is read too: an odd byte, or what does not fit.
    // DRQ tells whether there is a rest, since v86 announces every reply as long as our limit.
    const bool has_rest = announced > whole_words && registers_.peek_status().wants_data();
    for (usize at = whole_words; has_rest && at < announced; at += 2) {
        u8 word[2];
        registers_.read_data(word);
        if (at < kept)
            room[at] = word[0];
    }
    registers_.settle();
    command.transferred += kept;
    overrun_ = announced > kept;
}

void AtapiDrive::ask_sense() {
    end_dma();
    if (asking_sense_)
        return reset(Outcome::garbled); // it will not even say what is wrong
    asking_sense_ = true;
    fill_bytes(sense_data_, 0);
    sense_command_ = {{{request_sense, 0, 0, 0, sizeof sense_data_}}, sense_data_};
    begin();
}

void AtapiDrive::finish() {
    PacketCommand& command = *command_;
    Outcome outcome = Outcome::good;
    if (asking_sense_) {
        command.sense = {static_cast<u8>(sense_data_[sense_key_at] & 0x0F),
                         sense_data_[sense_code_at], sense_data_[sense_qualifier_at]};
        outcome = sense_command_.transferred > sense_code_at ? Outcome::refused : Outcome::garbled;
        if (command.sense.code == communication_failure && dma_wanted_) {
            stop_using_dma("a CRC error on the cable");
            outcome = Outcome::garbled;
        }
    } else {
        if (end_dma()) {
            command.transferred = command.data.size();
            dma_has_worked_ = true;
        } else if (by_dma_) {
            stop_using_dma("a short transfer");
        }
        // A reply may be cut at either end. Sectors of the wrong length are not the ones we want.
        const bool exact = !overrun_ && command.transferred == command.data.size();
        if (command.flow != PacketCommand::Flow::reply && !exact)
            outcome = Outcome::garbled;
        channel_.forget_stray_interrupts();
    }
    channel_.release();
    report(outcome);
}

void AtapiDrive::give_up() {
    if (phase_ == Phase::dma)
        note_dma_time_out();
    reset(Outcome::timed_out);
}

void AtapiDrive::reset(Outcome outcome) {
    end_dma();
    channel_.reset();
    report(outcome);
}

void AtapiDrive::report(Outcome outcome) {
    PacketEnding ending{outcome, command_->sense};
    trace::record(trace::Point::packet_done, registers_.address().base, command_->transferred,
                  bytes_of(ending));
    phase_ = Phase::idle;
    replace(command_, nullptr)->outcome = outcome;
    client().packet_done();
}

} // namespace ide
