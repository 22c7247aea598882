#include "fs/fat/table.h"

#include "kernel/task.h"

namespace fat {
namespace {

constexpr u32 free_entry = 0;

} // namespace

u32 Table::decode(const u8* entries, u32 index) const {
    const u8* place = entries + offset_of(index);
    if (medium_.bits == 32)
        return *reinterpret_cast<const Le32*>(place) & mask();
    const u32 word = *reinterpret_cast<const Le16*>(place);
    return (medium_.bits == 12 && index % 2 != 0 ? word >> 4 : word) & mask();
}

bool Table::straddles_blocks(u32 cluster) const {
    return medium_.bits == 12 && (offset_of(cluster) + 1) % medium_.block_size == 0;
}

// A FAT12 entry in two blocks changes one byte at a time. This is what it holds in between: if
// either order gives an end mark, that; or else a value that is in range.
u32 Table::halfway(u32 cluster, u32 old, u32 value) const {
    const u32 low_bits = cluster % 2 != 0 ? 0x00F : 0x0FF;
    const u32 low_first = (value & low_bits) | (old & ~low_bits);
    const u32 high_first = (old & low_bits) | (value & ~low_bits);
    if (is_end(low_first) || is_end(high_first))
        return is_end(low_first) ? low_first : high_first;
    return low_first == free_entry || medium_.has_cluster(low_first) ? low_first : high_first;
}

Result<void> Table::move_window(u32 cluster) {
    const u32 first = cluster - cluster % window_entries;
    if (first == window_first_)
        return {};
    if (const Result<void> written = write_window(); !written) {
        window_first_ = unknown;
        return written;
    }
    window_first_ = unknown;
    const u32 count = min(window_entries, medium_.end_cluster() - first);
    TRY(medium_.read(medium_.table_start + offset_of(first), {window_, bytes_for(count)}));
    window_first_ = first;
    return {};
}

Result<void> Table::write_window() {
    const u32 start = replace(dirty_start_, unknown);
    const u32 end = replace(dirty_end_, 0U);
    for (u32 copy = 0; start < end && copy < medium_.table_copies; copy++)
        TRY(medium_.write(medium_.table_start + copy * medium_.table_size +
                              offset_of(window_first_) + start,
                          {window_ + start, end - start}));
    return {};
}

Result<u32> Table::get(u32 cluster) {
    TRY(move_window(cluster));
    return decode(window_, cluster - window_first_);
}

Result<void> Table::set(u32 cluster, u32 value) {
    if (straddles_blocks(cluster)) {
        TRY(sync());
        TRY(store(cluster, halfway(cluster, TRY(get(cluster)), value)));
        TRY(sync());
    }
    return store(cluster, value);
}

Result<void> Table::store(u32 cluster, u32 value) {
    CHECK(medium_.has_cluster(cluster) && free_count_ != unknown);
    const u32 old = TRY(get(cluster));
    const u32 start = offset_of(cluster - window_first_);
    // Flipping only what differs keeps FAT32's reserved bits and the FAT12 neighbour's nibble.
    u32 flips = (old ^ value) << (medium_.bits == 12 && cluster % 2 != 0 ? 4 : 0);
    const u32 end = start + bytes_for(1);
    for (u32 at = start; at < end; at++, flips >>= 8)
        window_[at] ^= static_cast<u8>(flips);
    dirty_start_ = min(dirty_start_, start);
    dirty_end_ = max(dirty_end_, end);
    free_count_ += (value == free_entry ? 1 : 0) - (old == free_entry ? 1 : 0);
    return {};
}

Result<void> Table::check_signature() {
    constexpr u32 media_bits = 0xF0; // set in every media descriptor
    if ((TRY(get(0)) & media_bits) != media_bits)
        return Error{Errc::unknown_format, "not a FAT volume: no FAT is where the BPB says"};
    return {};
}

Result<void> Table::check_range(u32 cluster) const {
    if (!medium_.has_cluster(cluster))
        return Error{Errc::damaged, "damaged FAT: cluster {} is out of range", cluster};
    return {};
}

Result<u32> Table::next(u32 cluster) {
    TRY(check_range(cluster));
    const u32 value = TRY(get(cluster));
    if (is_end(value))
        return 0;
    if (value == free_entry)
        return Error{Errc::damaged, "damaged FAT: cluster {} is in use but marked free", cluster};
    TRY(check_range(value));
    return value;
}

Result<u32> Table::free_clusters() {
    if (free_count_ != unknown)
        return free_count_;
    constexpr u32 entries_at_once = 64 * window_entries;
    Vector<u8> piece;
    TRY(piece.resize(bytes_for(min(entries_at_once, medium_.end_cluster()))));
    u32 found = 0;
    for (u32 first = 0; first < medium_.end_cluster(); first += entries_at_once) {
        TRY(tasks::checkpoint());
        const u32 count = min(entries_at_once, medium_.end_cluster() - first);
        TRY(medium_.read(medium_.table_start + offset_of(first),
                         piece.span().first(bytes_for(count))));
        for (u32 i = first == 0 ? first_data_cluster : 0; i < count; i++)
            if (decode(piece.begin(), i) == free_entry && found++ == 0)
                next_free_ = first + i;
    }
    return free_count_ = found;
}

// One that `joint` can be pointed at while it still ends its chain halfway. 0 if there is none.
Result<u32> Table::find_free(u32 joint) {
    u32 cluster = next_free_;
    for (u32 tried = 0; free_count_ != 0 && tried < medium_.cluster_count; tried++, cluster++) {
        if (cluster == medium_.end_cluster())
            cluster = first_data_cluster;
        if (TRY(get(cluster)) == free_entry &&
            (joint == 0 || is_end(halfway(joint, mask(), cluster))))
            return cluster;
    }
    return 0;
}

Result<u32> Table::allocate(u32 joint) {
    u32 cluster = straddles_blocks(joint) ? TRY(find_free(joint)) : 0;
    if (cluster == 0)
        cluster = TRY(find_free(0));
    if (cluster == 0)
        return disk_full;
    TRY(end_chain_at(cluster));
    next_free_ = cluster + 1 == medium_.end_cluster() ? first_data_cluster : cluster + 1;
    return cluster;
}

Result<void> Table::link(u32 last, u32 more) {
    if (straddles_blocks(last)) // from an end mark, both halfway values may be out of range
        TRY(set(last, free_entry));
    return set(last, more);
}

Result<void> Table::join(u32 last, u32 more) {
    TRY(sync());
    return set(last, more);
}

Result<void> Table::free_chain(u32 first) {
    for (u32 cluster = first; cluster != 0;) {
        const u32 following = TRY(next(cluster));
        TRY(set(replace(cluster, following), free_entry));
    }
    return {};
}

Result<void> Table::write_hints() {
    if (medium_.info_start == 0 || free_count_ == recorded_free_count_)
        return {};
    InfoSector::Hints hints{free_count_, next_free_};
    TRY(medium_.write(medium_.info_start + offsetof(InfoSector, hints), bytes_of(hints)));
    recorded_free_count_ = free_count_;
    return {};
}

Result<void> Table::sync() {
    TRY(write_window());
    TRY(write_hints());
    return medium_.flush();
}

Result<void> Table::sync_before_writing(u64 offset) {
    TRY(write_window());
    return medium_.only_unflushed_block_is(offset) ? Result<void>{} : sync();
}

} // namespace fat
