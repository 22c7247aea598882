#include "fs/block_unit.h"

#include "drivers/block/boot_sector.h"
#include "kernel/cpu.h"
#include "kernel/idle.h"
#include "kernel/lib/vector.h"
#include "kernel/task.h"

namespace fs {

using block::Function;

Result<void> BlockUnit::start(const Bpb* first_bpb) {
    TRY(adopt(first_bpb));
    can_flush_ = supports(Function::flush_cache);
    block::TransferLimit limit{0};
    if (supports(Function::get_transfer_limit) &&
        ioctl(RequestCode::generic_ioctl, Function::get_transfer_limit, bytes_of(limit)))
        transfer_limit_ = max<u32>(transfer_limit_, limit.bytes);
    return {};
}

// Reads no further than the driver's BPB is sure to reach.
Result<void> BlockUnit::adopt(const Bpb* given) {
    if (given == nullptr)
        return Error{Errc::device_fault, "the driver gave no BPB"};
    const auto* bytes = reinterpret_cast<const u8*>(given);
    Bpb bpb{};
    copy_bytes(bytes_of(bpb), {bytes, offsetof(Bpb, sectors_per_track)});
    if (device_->has(block::takes_32_bit_sectors))
        copy_bytes(bytes_of(bpb), {bytes, block::size_in_use(bpb)});
    const u32 size = bpb.sector_size;
    if (!block::is_power_of_two(size) || size < block::min_sector_size ||
        size > block::max_sector_size)
        return Error{Errc::unsupported,
                     "the driver's sector size, {}, is not a power of two from 32 to 4096", size};
    bpb_ = bpb;
    return {};
}

Result<void> BlockUnit::call(RequestHeader& request) {
    request.unit = number_;
    const InterruptLock lock;
    device_->strategy(request);
    while (!request.status.done()) { // the driver has the deadlines
        idle::interrupt_due_soon = true;
        tasks::sleep_on(&request);
    }
    if (request.status.failed() && tasks::cancelled())
        return to_error(request.status.error()); // wait() would blame the cancel
    return device_->wait(request);
}

Result<void> BlockUnit::ioctl(RequestCode command, Function function, Bytes parameters) {
    block::GenericIoctl request{.function = static_cast<u16>(function),
                                .parameters = parameters.data()};
    request.header.command = command;
    return call(request.header);
}

bool BlockUnit::supports(Function function) {
    return device_->has(DeviceHeader::takes_generic_ioctl | DeviceHeader::takes_ioctl_check) &&
           ioctl(RequestCode::check_generic_ioctl, function);
}

Result<block::MediaCheck::Answer> BlockUnit::media_check() {
    using Answer = block::MediaCheck::Answer;
    block::MediaCheck request{.media = bpb_.media};
    TRY(call(request.header));
    const i8 sign = static_cast<i8>(request.answer); // all that DOS looks at
    if (sign == 0)
        return Answer::not_sure;
    return sign > 0 ? Answer::same : Answer::changed;
}

Result<void> BlockUnit::build_bpb() {
    Vector<u8> sector;
    TRY(sector.resize(block::max_sector_size));
    fill_bytes(sector.span(), 0);
    if (!device_->has(block::non_ibm_format))
        TRY(transfer(RequestCode::input, bpb_.reserved_sectors,
                     sector.span().first(sector_size())));
    block::BuildBpb request{.media = bpb_.media, .buffer = sector.begin()};
    TRY(call(request.header));
    return adopt(request);
}

Result<void> BlockUnit::adopt(const block::BuildBpb& answered) {
    // An old driver that repeats the media byte need not fill in the rest. Later ones cannot
    // count on that: every hard disk has the same byte.
    const Bpb* given = answered.bpb;
    if (given != nullptr && given->media == bpb_.media &&
        !device_->has(block::takes_32_bit_sectors))
        return {};
    return adopt(given);
}

Result<void> BlockUnit::transfer(RequestCode command, u32 sector, Bytes data) {
    constexpr usize max_count = 0xFFFF;
    while (!data.empty()) {
        const u16 count = min(min<usize>(data.size(), transfer_limit_) / sector_size(), max_count);
        block::Transfer request{.media = bpb_.media, .buffer = data.data(), .count = count};
        request.header.command = command;
        request.set_start(sector);
        if (!device_->has(block::takes_32_bit_sectors))
            request.header.length = block::Transfer::short_length;
        TRY(call(request.header));
        if (request.count == 0 || request.count > count)
            return Error{Errc::device_fault, "the driver claims to have moved {} sectors",
                         request.count};
        sector += request.count;
        data = data.subspan(usize{request.count} * sector_size());
    }
    return {};
}

Result<void> BlockUnit::flush() {
    return can_flush_ ? ioctl(RequestCode::generic_ioctl, Function::flush_cache) : Result<void>();
}

} // namespace fs
