#include "tests/host/support/channel_model.h"

namespace model {

namespace {

enum Offset : u16 { data_at, error_at, count_at, low_at, mid_at, high_at, device_at, status_at };

constexpr u8 nien = 0x02, srst = 0x04;
constexpr u8 dev_bit = 0x10;
constexpr u8 abrt = 0x04;
constexpr u8 identify_device = 0xEC;
constexpr u16 fixed_disk = 0x0040;

} // namespace

void Drive::schedule(Nanoseconds delay, Action action) {
    status = bsy;
    due_ = delay == never ? never : channel.machine.now + delay;
    action_ = action;
}

void Drive::interrupt() {
    interrupt_pending_ = true;
    channel.update_line();
}

void Drive::execute(u8 command) {
    if (command == identify_device)
        return identify(fixed_disk);
    after(20 * microsecond, &Drive::abort_command);
}

void Drive::abort_command() {
    status = drdy | check;
    error = abrt;
    interrupt();
}

void Drive::identify(u16 configuration) {
    constexpr usize name_word = 27, name_words = 20, capabilities_word = 49;
    constexpr u16 lba = 1 << 9, dma = 1 << 8;
    identity[0] = configuration;
    const std::string padded = name + std::string(2 * name_words, ' ');
    for (usize i = 0; i < name_words; i++)
        identity[name_word + i] = u8(padded[2 * i]) << 8 | u8(padded[2 * i + 1]);
    constexpr usize multiword_dma_word = 63;
    constexpr u16 in_mode_2_of_three = 0x0407;
    identity[capabilities_word] = lba | (can_dma && !shows_only_its_dma_mode ? dma : 0);
    identity[multiword_dma_word] = shows_only_its_dma_mode ? in_mode_2_of_three : 0;
    after(hangs_on_identify ? never : 300 * microsecond, &Drive::offer_identity);
}

void Drive::offer_identity() {
    block = bytes_of(identity);
    status = drdy | drq;
    interrupt();
}

void Drive::read_data(Bytes to) {
    if (to.size() > block.size() + block.size() % 2)
        channel.machine.violation("a read past the end of the data block");
    const usize size = min(to.size(), block.size());
    fill_bytes(to.subspan(size), 0xEE);
    copy_bytes(to, block.first(size));
    block = block.subspan(size);
    if (block.empty())
        block_was_read();
}

void Drive::write_data(ConstBytes /*from*/) {
    channel.machine.violation("a data write to a drive that wants none");
}

void Drive::set_signature() {
    status = drdy;
    error = count = lba_low = 1;
    lba_mid = lba_high = 0;
}

void Drive::reset() {
    interrupt_pending_ = false;
    block = {};
    after(never, &Drive::set_signature);
}

bool Channel::decodes(u16 port) const {
    return (port >= base && port <= base + status_at) || port == control_ ||
           bus_master.decodes(port);
}

u8 Channel::read(u16 port) {
    if (bus_master.decodes(port))
        return bus_master.read(port);
    const bool is_status = port == control_ || port == base + status_at;
    if (is_status && machine.now < lag_until_)
        return lagging_status_;
    // 9.16.1: a lone device 0 answers for device 1, with a status of 00h.
    Drive* drive = selected() != nullptr ? selected() : drives_[0];
    if (drive == nullptr)
        return undriven;
    if (drive->dead_value != Drive::alive)
        return drive->dead_value;
    if (is_status && drive != selected())
        return 0;
    if (port == base + status_at) {
        drive->interrupt_pending_ = false;
        update_line();
    }
    if (is_status || (drive->status & bsy) != 0)
        return drive->status;
    if (port == base)
        machine.violation("a byte read of the data port");
    const u8 file[] = {0,
                       drive->error,
                       drive->count,
                       drive->lba_low,
                       drive->lba_mid,
                       drive->lba_high,
                       static_cast<u8>(selection_ * dev_bit)};
    return file[port - base];
}

// A device has 400 ns to make its status true, and this one takes them.
void Channel::let_status_lag() {
    lagging_status_ = read(control_);
    lag_until_ = machine.now + 400;
}

void Channel::write(u16 port, u8 value) {
    if (bus_master.decodes(port))
        return bus_master.write(port, value);
    if (port == control_)
        return write_control(value);
    Drive* target = selected();
    if (target != nullptr && target->dead_value != Drive::alive)
        target = nullptr;
    if (target != nullptr && (target->status & (bsy | drq)) != 0)
        return machine.violation("a register write while BSY or DRQ is set");

    const int offset = port - base;
    if (offset == data_at)
        return machine.violation("a byte write to the data port");
    if (offset == device_at || offset == status_at)
        let_status_lag();
    if (offset == device_at) {
        selection_ = (value & dev_bit) != 0 ? 1 : 0;
        if (selected() != nullptr)
            selected()->device = value;
    } else if (offset != status_at) {
        for (Drive* drive : drives_) { // both devices latch the task file
            if (drive == nullptr)
                continue;
            u8* file[] = {&drive->features, &drive->count, &drive->lba_low, &drive->lba_mid,
                          &drive->lba_high};
            drive->previous[offset - error_at] = replace(*file[offset - error_at], value);
        }
    } else if (target != nullptr) {
        target->interrupt_pending_ = false;
        target->execute(value);
    }
    update_line();
}

void Channel::write_control(u8 value) {
    interrupts_disabled_ = (value & nien) != 0;
    const bool held = reset_since_ != never;
    if ((value & srst) != 0 && !held) {
        if (bus_master.running())
            machine.violation("a reset with the DMA engine still running");
        resets++;
        reset_since_ = machine.now;
        selection_ = 0;
        for (Drive* drive : drives_)
            if (drive != nullptr)
                drive->reset();
    } else if ((value & srst) == 0 && held) {
        if (machine.now - replace(reset_since_, never) < 5 * microsecond)
            machine.violation("SRST was held for less than 5 us");
        lagging_status_ = drdy; // 9.2: for 2 ms the status is not to be trusted
        lag_until_ = machine.now + 2 * millisecond;
        for (Drive* drive : drives_)
            if (drive != nullptr)
                drive->after(drive->reset_time, &Drive::set_signature);
    }
    update_line();
}

Drive* Channel::data_partner() {
    Drive* drive = selected();
    if (drive != nullptr && drive->dead_value != Drive::alive)
        return nullptr;
    if (drive != nullptr && (drive->status & (bsy | drq)) == drq)
        return drive;
    machine.violation("a data access without DRQ");
    return nullptr;
}

void Channel::read_data(Bytes to) {
    Drive* drive = data_partner();
    drive != nullptr ? drive->read_data(to) : fill_bytes(to, undriven);
}

void Channel::write_data(ConstBytes from) {
    if (Drive* drive = data_partner())
        drive->write_data(from);
}

Nanoseconds Channel::catch_up() {
    Nanoseconds next = never;
    for (Drive* drive : drives_) {
        if (drive == nullptr || drive->dead_value != Drive::alive)
            continue;
        if (drive->due_ <= machine.now) {
            drive->due_ = never;
            (drive->*drive->action_)();
        }
        next = min(next, drive->due_);
    }
    return next;
}

void Channel::update_line() {
    const bool high =
        !interrupts_disabled_ && selected() != nullptr && selected()->interrupt_pending_;
    if (high && !line_) {
        edge_ = true;
        bus_master.saw_interrupt();
    }
    line_ = high;
}

bool Channel::deliver_interrupt() {
    if (!replace(edge_, false)) {
        if (extra_edges_ == 0)
            return false;
        extra_edges_--;
    }
    interrupts++;
    if (handler)
        handler();
    return true;
}

} // namespace model
