#include "fs/cd_disc.h"

#include "fs/line_filling.h"
#include "kernel/task.h"
#include "kernel/trace.h"

namespace fs {

namespace {

Policy direct_reads("direct", "send large reads straight to the caller's buffer");

constexpr usize min_direct_read = 64 * KiB;
constexpr usize max_direct_read = 4 * MiB; // so that others' requests get in between
constexpr usize dma_alignment = 4;

} // namespace

CdDisc::CdDisc(Ref<cdrom::CdDevice> device, u32 sector_count)
    : device_(moved(device)), sector_count_(sector_count),
      changes_at_start_(device_->disc_changes()), id_(sector_cache.new_disc()) {}

Result<void> CdDisc::read(u64 offset, Bytes out) {
    const u64 size = u64{sector_count_} * sector_size;
    if (offset > size || out.size() > size - offset)
        return Error{Errc::unreadable, "sector not found: the disc has only {} sectors",
                     sector_count_};
    trace::record(trace::Point::disc_read, offset / sector_size, out.size());
    sector_cache.counts.bytes += out.size();
    if (!has_left() && !out.empty() && !(direct_reads && out.size() >= min_direct_read))
        read_ahead(offset, out.size());
    while (!out.empty()) {
        TRY(tasks::checkpoint());
        if (has_left())
            return disc_changed;
        Result<usize> count = read_some(offset / sector_size, offset % sector_size, out);
        // A request that was queued behind a swap has read the new disc.
        if (has_left())
            return disc_changed;
        offset += TRY(count);
        out = out.subspan(*count);
    }
    return {};
}

Result<usize> CdDisc::read_some(u32 sector, usize skip, Bytes out) {
    const auto wanted = static_cast<u32>(divide_up<usize>(skip + out.size(), sector_size));
    CacheLine* line = sector_cache.find(id_, sector);
    if (const ConstBytes cached = line != nullptr ? line->cached(sector, wanted) : ConstBytes();
        !cached.empty()) {
        trace::record(trace::Point::cache_hit, sector, cached.size() / sector_size);
        sector_cache.counts.hits++;
        const usize count = min(cached.size() - skip, out.size());
        copy_bytes(out, cached.subspan(skip, count));
        return count;
    }

    trace::record(trace::Point::cache_miss, sector, wanted);
    sector_cache.counts.misses++;
    const bool large = direct_reads && out.size() >= min_direct_read &&
                       (address_of(out.data()) - skip) % dma_alignment == 0;
    if (large && skip == 0 && (line == nullptr || !line->filling()))
        return read_directly(sector, out);
    line = sector_cache.find_or_make(id_, sector);
    if (line == nullptr)
        return read_past_cache(sector, skip, out);
    TRY(fetch(*line, sector, large ? 1 : wanted));
    return 0;
}

Result<usize> CdDisc::read_directly(u32 sector, Bytes out) {
    const auto count = static_cast<u16>(min(out.size(), max_direct_read) / sector_size);
    cdrom::ReadLong request{.buffer = out.data(), .count = count, .start = sector};
    if (const Result<void> outcome = device_->call(request.header); !outcome)
        return at_sector(outcome.error(), sector + request.count);
    return usize{count} * sector_size;
}

// Waiting for room could take for ever: the lines may be filling from a virtual drive that needs
// this very read.
Result<usize> CdDisc::read_past_cache(u32 sector, usize skip, Bytes out) {
    alignas(dma_alignment) u8 bytes[sector_size];
    TRY(read_directly(sector, bytes));
    const usize count = min(sector_size - skip, out.size());
    copy_bytes(out, Bytes(bytes).subspan(skip, count));
    return count;
}

// Brings `sector` nearer to being in `line`, or says why it cannot be.
Result<void> CdDisc::fetch(CacheLine& line, u32 sector, u32 count) {
    if (line.held()) {
        line.wait_until_released();
        return {};
    }
    if (!line.filling() && worth_filling_whole(line))
        line.start_fill(*device_, line.first(), min(line.end(), sector_count_) - line.first());
    if (!line.filling())
        line.start_fill(*device_, sector, line.missing(sector, count));

    const Result<void> outcome = line.wait_for_fill();
    // A bad sector elsewhere in the line is no reason to fail this one.
    if (outcome || (outcome.error().code == Errc::unreadable && line.failed_sector() != sector))
        return {};
    return at_sector(outcome.error(), sector);
}

// Queues requests and does not wait. The first of them covers the read itself, if that is missing.
void CdDisc::read_ahead(u64 offset, usize size) {
    const u32 first = offset / sector_size;
    const u32 end = divide_up<u64>(offset + size, sector_size);
    ReadAhead::Stream* stream = read_ahead_.note(first, end - first);
    if (stream == nullptr)
        return;
    const u32 goal = min(stream->goal(), sector_count_);
    for (u32 sector = stream->requested == end ? first : stream->requested; sector < goal;) {
        CacheLine* line = sector_cache.find_or_make(id_, sector);
        if (line == nullptr)
            return;
        // Once the window is wide, it is rounded up to whole lines.
        const u32 limit = stream->window >= CacheLine::sectors ? sector_count_ : goal;
        usize count = line->cached(sector, limit - sector).size() / sector_size;
        if (count == 0 && line->filling())
            return;
        if (count == 0) {
            count = line->missing(sector, limit - sector);
            trace::record(trace::Point::read_ahead, sector, count);
            line->start_fill(*device_, sector, count);
        }
        sector += count;
        stream->requested = max(stream->requested, sector);
    }
}

} // namespace fs
