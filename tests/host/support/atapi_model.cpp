#include "tests/host/support/atapi_model.h"

namespace model {

namespace {

constexpr u8 packet_command = 0xA0, identify_packet_device = 0xA1;
constexpr u16 removable_packet_device = 0x8080;
constexpr Sense medium_changed{6, 0x28, 0};
constexpr Sense power_on{6, 0x29, 0};
constexpr Sense ultra_dma_crc_error{4, 0x08, 3};
constexpr Nanoseconds between_blocks = 20 * microsecond;

} // namespace

void CdDrive::insert(std::shared_ptr<Disc> disc, Nanoseconds spin_up) {
    unit.disc = moved(disc);
    unit.ready_at = channel.machine.now + spin_up;
    unit.pending = {medium_changed};
}

void CdDrive::insert_like_qemu(std::shared_ptr<Disc> disc) {
    insert(moved(disc));
    unit.pending.push_front({2, 0x3A, 0});
    reset_forgets_change_ = true;
    channel.pulse();
}

void CdDrive::set_signature() {
    Drive::set_signature();
    status = 0; // 9.12: a packet device leaves DRDY clear
    lba_mid = 0x14;
    lba_high = 0xEB;
}

void CdDrive::reset() {
    Drive::reset();
    awaiting_packet_ = jammed_ = false;
    if (reset_forgets_change_)
        unit.pending.clear();
}

void CdDrive::execute(u8 command) {
    fault_ = Fault::none;
    reply_ = {};
    if (command == identify_packet_device)
        return identify(removable_packet_device | device_type << 8 |
                        static_cast<u8>(drq_type) << 5 | (packet_size == 16 ? 1 : 0));
    if (command != packet_command) {
        set_signature();
        return after(between_blocks, &CdDrive::abort_command);
    }
    by_dma_ = (features & 1) != 0;
    limit_ = (lba_mid | lba_high << 8) & ~1;
    if (by_dma_ ? !can_dma || !channel.bus_master.present() : limit_ == 0)
        channel.machine.violation("PACKET with DMA that is not there, or a byte count limit of 0");
    if (inject.commands > 0) {
        inject.commands--;
        fault_ = inject.fault;
        steps_left_ = inject.step;
    }
    constexpr Nanoseconds delays[] = {2900 * microsecond, 9 * millisecond, 5 * microsecond};
    after(delays[static_cast<u8>(drq_type)], &CdDrive::ask_for_packet);
}

bool CdDrive::strikes(Fault fault) {
    if (fault_ != fault)
        return false;
    fault_ = Fault::none;
    faults_injected++;
    return true;
}

// Ends one step of the protocol, rightly or not.
void CdDrive::present(Reason reason, u8 new_status, bool with_interrupt) {
    count = reason;
    status = new_status;
    if (steps_left_ > 0 && reason != has_status) {
        steps_left_--;
    } else if (strikes(Fault::lost_interrupt)) {
        return;
    } else if (strikes(Fault::stuck_busy)) {
        return after(never, &CdDrive::complete);
    } else if (strikes(Fault::restarts)) {
        reset();
        unit.pending = {power_on};
        return after(reset_time, &CdDrive::set_signature);
    } else if (strikes(Fault::early_interrupt)) {
        late_status_ = status;
        after(200 * microsecond, &CdDrive::present_late);
        with_interrupt = true;
    } else if (strikes(Fault::doubled_interrupt)) {
        channel.pulse();
    } else if (strikes(Fault::stuck_drq)) {
        jammed_ = true;
        status = drdy | drq;
    } else if (strikes(Fault::wrong_reason)) {
        count = reason == has_data ? wants_packet : 0;
    } else if (reason == has_data && strikes(Fault::empty_block)) {
        lba_mid = lba_high = 0;
    }
    if (with_interrupt)
        interrupt();
}

void CdDrive::ask_for_packet() {
    packet_.clear();
    awaiting_packet_ = true;
    present(wants_packet, drdy | drq, drq_type == DrqType::interrupt);
}

void CdDrive::write_data(ConstBytes from) {
    if (jammed_)
        return;
    if (!awaiting_packet_)
        return Drive::write_data(from);
    if (from.size() != packet_size)
        return channel.machine.violation("a packet of the wrong length");
    packet_.assign(from.begin(), from.end());
    awaiting_packet_ = false;
    after(packet_[0] == MmcUnit::read_10 ? seek_time : between_blocks, &CdDrive::run_packet);
}

void CdDrive::read_data(Bytes to) {
    if (jammed_)
        return fill_bytes(to, 0xEE);
    if (awaiting_packet_ || by_dma_)
        return channel.machine.violation("a data read that the drive did not ask for");
    Drive::read_data(to);
}

void CdDrive::run_packet() {
    reply_ = unit.run({packet_.data(), packet_.size()}, channel.machine.now);
    log.push_back({packet_[0], reply_.full_size, by_dma_, channel.machine.now});
    sent_ = 0;
    if (reply_.full_size > 0 && !reply_.failed) {
        // At the front, so that a host which overlooks the length gets wrong bytes.
        if (strikes(Fault::too_much_data))
            reply_.data.insert(reply_.data.begin(), 512, 0xEE);
        if (strikes(Fault::too_little_data))
            reply_.data.erase(reply_.data.begin(), reply_.data.begin() + 512);
    }
    if (!by_dma_ || reply_.data.empty())
        return next_block();
    after(between_blocks, &CdDrive::run_dma);
    status = drdy | drq; // during DMA either BSY or DRQ may show
}

void CdDrive::next_block() {
    usize size = min(reply_.data.size() - sent_, min(limit_, block_size));
    if (size == 0)
        return complete();
    if (reply_.full_size > 0 && size % 2 == 0 && strikes(Fault::odd_block))
        size--;
    block = {reply_.data.data() + sent_, size};
    sent_ += size;
    if (announces_replies || reply_.full_size > 0) {
        lba_mid = size & 0xFF;
        lba_high = size >> 8;
    }
    present(has_data, drdy | drq, true);
}

void CdDrive::block_was_read() {
    if (reply_.data.empty())
        return Drive::block_was_read(); // IDENTIFY ends without an interrupt
    after(between_blocks, &CdDrive::next_block);
}

void CdDrive::run_dma() {
    BusMaster& engine = channel.bus_master;
    if (!engine.running())
        return after(millisecond, &CdDrive::run_dma);
    engine.expect(reply_.full_size > 0 ? reply_.full_size : reply_.data.size());
    if (strikes(Fault::dma_bus_error)) {
        engine.fail();
        return complete();
    }
    if (strikes(Fault::dma_crc_error)) {
        reply_.data[0] ^= 1;
        reply_.failed = true;
        unit.sense = ultra_dma_crc_error;
    }
    if (strikes(Fault::dma_hangs))
        return after(never, &CdDrive::complete);
    if (strikes(Fault::dma_cut_short))
        reply_.data.resize(reply_.data.size() / 2);
    // With data left over, the drive waits for a DMA acknowledge that never comes.
    const bool all_taken = engine.to_memory({reply_.data.data(), reply_.data.size()});
    after(all_taken ? between_blocks : never, &CdDrive::complete);
}

void CdDrive::complete() {
    error = unit.sense.key << 4;
    present(has_status, reply_.failed ? drdy | check : drdy, true);
}

} // namespace model
