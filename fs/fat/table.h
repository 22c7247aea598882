// The file allocation table: for each cluster, the next one of its chain.
#pragma once

#include "fs/fat/medium.h"

namespace fat {

inline constexpr Error disk_full{Errc::disk_full, "the disk is full"};
inline constexpr Error chain_loops{Errc::damaged, "damaged FAT: a chain of clusters loops"};
inline constexpr Error chain_too_short{
    Errc::damaged, "damaged FAT: a file has fewer clusters than its size needs"};

class Table : Pinned {
public:
    explicit Table(Medium& medium) : medium_(medium) {}

    // Fails unless the table starts as every FAT does.
    Result<void> check_signature();
    Result<void> check_range(u32 cluster) const;
    // 0 after the last of a chain.
    Result<u32> next(u32 cluster);
    // The first call reads the whole table, since FSInfo is only a hint. Changes need it first.
    Result<u32> free_clusters();

    // Makes a chain of one cluster. `joint` is the cluster that join() will put it after, if any.
    Result<u32> allocate(u32 joint = 0);
    // Extends a chain that no directory entry leads to.
    Result<void> link(u32 last, u32 more);
    // Extends a chain that is in use, once all that has been written so far is on the disk.
    Result<void> join(u32 last, u32 more);
    Result<void> end_chain_at(u32 cluster) { return set(cluster, mask()); }
    Result<void> free_chain(u32 first);

    // The barrier: every earlier write, to the table or not, is on the disk before any later one.
    Result<void> sync();
    // Enough of a barrier for a write to the block at `offset`. Writes to one block cannot overtake
    // each other, so a run of them needs no flush in between.
    Result<void> sync_before_writing(u64 offset);

private:
    static constexpr u32 window_entries = 1024; // even, so no FAT12 entry lies across its edge
    static constexpr u32 unknown = ~0U;

    u32 mask() const { return medium_.bits == 32 ? 0x0FFFFFFF : (1U << medium_.bits) - 1; }
    bool is_end(u32 value) const { return value >= (mask() & ~7U); }
    u32 offset_of(u32 entry) const { return entry * (medium_.bits / 4) / 2; }
    u32 bytes_for(u32 entries) const { return divide_up(entries * (medium_.bits / 4), 2U); }
    u32 decode(const u8* entries, u32 index) const;
    bool straddles_blocks(u32 cluster) const;
    u32 halfway(u32 cluster, u32 old, u32 value) const;

    Result<u32> get(u32 cluster);
    Result<void> set(u32 cluster, u32 value);
    Result<void> store(u32 cluster, u32 value);
    Result<u32> find_free(u32 joint);
    Result<void> move_window(u32 cluster);
    Result<void> write_window();
    Result<void> write_hints();

    Medium& medium_;
    alignas(4) u8 window_[window_entries * sizeof(Le32)]{};
    u32 window_first_ = unknown;
    u32 dirty_start_ = unknown, dirty_end_ = 0;
    u32 free_count_ = unknown;
    u32 recorded_free_count_ = unknown;
    u32 next_free_ = first_data_cluster;
};

} // namespace fat
