#include "tests/host/support/disk_model.h"

namespace model {

namespace {

constexpr u8 identify_device = 0xEC, set_multiple = 0xC6;
constexpr u8 flush_cache = 0xE7, flush_cache_ext = 0xEA;
const std::set<u8> reads{0x20, 0x24, 0x25, 0x29, 0xC4, 0xC8};
const std::set<u8> writes{0x30, 0x34, 0x35, 0x39, 0xC5, 0xCA};
const std::set<u8> extended{0x24, 0x25, 0x29, 0x34, 0x35, 0x39, flush_cache_ext};
const std::set<u8> multiple{0x29, 0x39, 0xC4, 0xC5};
const std::set<u8> by_dma{0x25, 0x35, 0xC8, 0xCA};

enum ErrorBit : u8 { abrt = 0x04, idnf = 0x10, unc = 0x40, wp = 0x40, icrc = 0x80 };
constexpr u8 lba_bit = 0x40;
constexpr u32 max_lba28_sectors = 0x0FFFFFFF;
constexpr Nanoseconds step_time = 30 * microsecond;

} // namespace

DiskDrive::Sector DiskDrive::sector(u64 number) const {
    if (cache.contains(number))
        return cache.at(number);
    return platter.contains(number) ? platter.at(number) : Sector{};
}

void DiskDrive::reset() {
    Drive::reset();
    multiple_ = 0;
    left_ = 0;
}

void DiskDrive::describe_self() {
    const u32 short_count = min<u64>(sectors, max_lba28_sectors);
    identity[47] = 0x8000 | max_multiple;
    identity[60] = short_count;
    identity[61] = short_count >> 16;
    identity[83] = has_lba48 ? 0x7400 : 0x5000;
    for (int i = 0; has_lba48 && i < 3; i++)
        identity[100 + i] = sectors >> (16 * i);
}

void DiskDrive::execute(u8 command) {
    log.push_back({command, channel.machine.now});
    fault_ = Fault::none;
    data_.clear();
    if (extended.contains(command) && !has_lba48)
        return after(step_time, &DiskDrive::abort_command);
    if (reads.contains(command) || writes.contains(command))
        return start_transfer(command);
    if (command == flush_cache || command == flush_cache_ext)
        return after(flush_time, &DiskDrive::flush);
    if (command == set_multiple && count <= max_multiple && !refuses_multiple) {
        multiple_ = count;
        return after(step_time, &DiskDrive::complete);
    }
    if (command == identify_device)
        describe_self();
    Drive::execute(command);
}

void DiskDrive::start_transfer(u8 command) {
    next_ = lba_low | lba_mid << 8 | lba_high << 16;
    u64 end = sectors;
    if (extended.contains(command)) {
        next_ |= u64{previous[2]} << 24 | u64{previous[3]} << 32 | u64{previous[4]} << 40;
        left_ = static_cast<u16>((count | previous[1] << 8) - 1) + 1;
    } else {
        next_ |= (device & 0x0F) << 24;
        left_ = static_cast<u8>(count - 1) + 1;
        end = min<u64>(end, max_lba28_sectors);
    }
    writing_ = writes.contains(command);
    block_sectors_ = by_dma.contains(command) ? left_ : multiple.contains(command) ? multiple_ : 1;
    if ((device & lba_bit) == 0 || next_ + left_ > end || block_sectors_ == 0) {
        channel.machine.violation("a transfer with no LBA, past the end, or before SET MULTIPLE");
        return fail(idnf);
    }
    if (fault != Fault::none && faulty_commands > 0) {
        faulty_commands--;
        fault_ = fault;
    }
    first_block_ = true;
    if (fault_ == Fault::stuck_busy || fault_ == Fault::ends_early)
        return after(fault_ == Fault::stuck_busy ? never : step_time, &DiskDrive::complete);
    if (by_dma.contains(command))
        return after(step_time, &DiskDrive::run_dma);
    after(step_time, writing_ ? &DiskDrive::ask_for_block : &DiskDrive::offer_block);
}

// Moves a block between `data_` and the medium. False if a sector is bad.
bool DiskDrive::next_block() {
    const u32 size = min(left_, block_sectors_);
    data_.resize(size * sector_size);
    for (u32 i = 0; i < size; i++, next_++, left_--) {
        if (bad.contains(next_) || (writing_ && write_protected))
            return false;
        if (!writing_)
            std::copy_n(sector(next_).begin(), sector_size, &data_[i * sector_size]);
        else if (!forgetful.contains(next_))
            std::copy_n(&data_[i * sector_size], sector_size, cache[next_].begin());
    }
    return true;
}

// A bad block is offered all the same, with the error already showing.
void DiskDrive::offer_block() {
    const bool good = next_block();
    block = {data_.data(), data_.size()};
    status = drdy | drq | (good ? 0 : check);
    error = unc;
    left_ = good ? left_ : 0;
    signal();
}

void DiskDrive::block_was_read() {
    if (left_ > 0)
        return after(step_time, &DiskDrive::offer_block);
    status &= ~drq;
}

void DiskDrive::ask_for_block() {
    status = drdy | drq;
    if (!replace(first_block_, false))
        signal();
}

void DiskDrive::write_data(ConstBytes from) {
    if (!writing_ || from.size() != min(left_, block_sectors_) * sector_size)
        return channel.machine.violation("a data block of the wrong size");
    data_.assign(from.begin(), from.end());
    after(step_time, &DiskDrive::store_block);
}

void DiskDrive::store_block() {
    if (!next_block())
        return fail(write_protected ? wp : idnf);
    left_ > 0 ? ask_for_block() : complete();
}

void DiskDrive::run_dma() {
    BusMaster& engine = channel.bus_master;
    if (!engine.running())
        return after(millisecond, &DiskDrive::run_dma);
    data_.resize(left_ * sector_size);
    engine.expect(data_.size());
    if (fault_ == Fault::dma_crc_error)
        return fail(icrc | abrt);
    if (fault_ == Fault::dma_bus_error) {
        engine.fail();
        return complete();
    }
    if (writing_)
        engine.from_memory({data_.data(), data_.size()});
    if (!next_block())
        return fail(!writing_ || write_protected ? unc : idnf);
    if (!writing_)
        engine.to_memory({data_.data(), data_.size()});
    after(data_.size() * 30, &DiskDrive::complete); // 33 MB/s
}

void DiskDrive::flush() {
    for (const auto& [number, bytes] : cache)
        platter[number] = bytes;
    cache.clear();
    complete();
}

void DiskDrive::complete() {
    status = drdy;
    left_ = 0;
    signal();
}

void DiskDrive::fail(u8 why) {
    status = drdy | check;
    error = why;
    left_ = 0;
    signal();
}

void DiskDrive::signal() {
    if (fault_ == Fault::doubled_interrupt)
        channel.pulse();
    if (fault_ != Fault::lost_interrupt)
        interrupt();
}

} // namespace model
