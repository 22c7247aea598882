// The clusters of one open file, as a range of bytes that can grow and shrink.
#pragma once

#include "fs/fat/table.h"

namespace fat {

class Chain {
public:
    Chain(Medium& medium, Table& table) : medium_(medium), table_(table) {}
    // Follows the whole chain, so that a damaged file fails at once and gives no wrong byte.
    Result<void> load(u32 first, u32 size);

    u32 first() const { return first_; }
    // The range lies within the chain.
    Result<void> read(u32 offset, Bytes out);
    Result<void> write(u32 offset, ConstBytes bytes);
    Result<void> write_zeros(u32 offset, u32 count);

    // New clusters form a chain of their own on the disk, which only publish() joins on.
    Result<void> grow_to_hold(u32 size);
    // After this, an entry may name all of the chain.
    Result<void> publish();
    // All of the chain is published, or none; and no entry on the disk needs more than `size`.
    Result<void> shrink_to_hold(u32 size);

private:
    static constexpr u32 waypoint_interval = 256;

    Result<void> append(u32 cluster);
    Result<u32> cluster_at(u32 index);
    template <class Transfer>
    Result<void> for_each_run(u32 offset, u32 count, Transfer transfer);

    Medium& medium_;
    Table& table_;
    u32 first_ = 0, last_ = 0;
    u32 length_ = 0, published_ = 0; // in clusters
    u32 joint_ = 0, loose_ = 0;      // the last published cluster and the next, if there are both
    Vector<u32> waypoints_;          // so that a seek never starts far away
    u32 cursor_index_ = 0, cursor_ = 0;
};

} // namespace fat
