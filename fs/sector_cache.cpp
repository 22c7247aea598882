#include "fs/sector_cache.h"

#include "kernel/cpu.h"
#include "kernel/task.h"

namespace fs {

using cdrom::cooked_sector_size;

SectorCache sector_cache;

namespace {

u32 trailing_zeros(u64 bits) {
    return bits == 0 ? 64 : __builtin_ctzll(bits);
}

u64 bits_for(u32 index, u32 count) {
    return count == 0 ? 0 : ~u64{0} >> (CacheLine::sectors - count) << index;
}

} // namespace

ConstBytes CacheLine::cached(u32 sector, u32 count) {
    if (fill_has_ended())
        take_in_fill();
    const usize index = sector - first_;
    const usize run = min(count, trailing_zeros(~(present_ >> index)));
    return {data_ + index * cooked_sector_size, run * cooked_sector_size};
}

u32 CacheLine::missing(u32 sector, u32 count) const {
    return min(min(count, end() - sector), trailing_zeros(present_ >> (sector - first_)));
}

void CacheLine::start_fill(cdrom::CdDevice& device, u32 sector, u32 count) {
    CHECK(!filling() && !held_ && count > 0 && count <= end() - sector);
    present_ &= ~bits_for(sector - first_, count); // a failed transfer may leave anything there
    device_ = &device;
    request_ = {.buffer = data_ + usize{sector - first_} * cooked_sector_size,
                .count = static_cast<u16>(count),
                .start = sector};
    device.strategy(request_.header);
}

Result<void> CacheLine::wait_for_fill() {
    CHECK(filling() && !held_);
    held_ = true;
    const Result<void> outcome = device_->wait(request_.header);
    take_in_fill();
    held_ = false;
    tasks::wake(this);
    return outcome;
}

void CacheLine::wait_until_released() {
    const InterruptLock lock;
    while (held_ && !tasks::cancelled())
        tasks::sleep_on(this);
}

bool CacheLine::fill_has_ended() const {
    if (!filling() || held_)
        return false;
    const InterruptLock lock;
    return request_.header.status.done();
}

// The count is true even after an error, so the sectors before a bad one are kept.
void CacheLine::take_in_fill() {
    present_ |= bits_for(request_.start - first_, request_.count);
    has_failed_ |= request_.header.status.failed();
    device_ = nullptr;
}

Result<void> SectorCache::initialize(usize bytes) {
    const usize count = max<usize>(1, bytes / CacheLine::size / ways) * ways;
    lines_.clear();
    TRY(lines_.resize(count));
    TRY(memory_.resize(count * CacheLine::size));
    for (usize i = 0; i < count; i++)
        lines_[i].data_ = &memory_[i * CacheLine::size];
    return {};
}

usize SectorCache::bytes_held() const {
    usize sectors = 0;
    for (const CacheLine& line : lines_)
        sectors += line.disc_ != 0 ? line.sectors_present() : 0;
    return sectors * cooked_sector_size;
}

Span<CacheLine> SectorCache::candidates(u32 disc, u32 sector) {
    const usize set = (sector / CacheLine::sectors + disc) % (lines_.size() / ways);
    return lines_.span().subspan(set * ways, ways);
}

CacheLine* SectorCache::find(u32 disc, u32 sector) {
    for (CacheLine& line : candidates(disc, sector)) {
        if (line.disc_ == disc && sector - line.first_ < CacheLine::sectors) {
            line.last_used_ = ++clock_;
            return &line;
        }
    }
    return nullptr;
}

CacheLine* SectorCache::find_or_make(u32 disc, u32 sector) {
    if (CacheLine* line = find(disc, sector))
        return line;
    CacheLine* oldest = nullptr;
    for (CacheLine& line : candidates(disc, sector)) {
        if (line.fill_has_ended())
            line.take_in_fill();
        if (!line.filling() &&
            (oldest == nullptr || clock_ - line.last_used_ > clock_ - oldest->last_used_))
            oldest = &line;
    }
    if (oldest != nullptr) {
        oldest->disc_ = disc;
        oldest->first_ = sector - sector % CacheLine::sectors;
        oldest->present_ = 0;
        oldest->has_failed_ = false;
        oldest->last_used_ = ++clock_;
    }
    return oldest;
}

void SectorCache::forget(u32 disc) {
    for (CacheLine& line : lines_) {
        while (line.disc_ == disc && line.filling()) {
            line.device_->cancel(line.request_.header);
            if (line.held_)
                tasks::yield();
            else
                (void)line.wait_for_fill();
        }
        if (line.disc_ == disc)
            line.disc_ = line.last_used_ = 0;
    }
}

} // namespace fs
