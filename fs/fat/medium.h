// Where the parts of a FAT volume lie, and the one way to the disk that holds them.
#pragma once

#include "drivers/bpb.h"
#include "fs/disk.h"
#include "fs/fat/layout.h"

namespace fat {

inline constexpr u32 first_data_cluster = 2;
inline constexpr u32 max_block_size = 512;

// Offsets and sizes are in bytes.
struct Geometry {
    static Result<Geometry> of(const Bpb& bpb, const fs::Disk& disk);

    u32 bits = 0;       // of a table entry: 12, 16 or 32
    u32 block_size = 0; // a power cut never divides the write of one aligned block
    u32 sector_size = 0;
    u32 cluster_size = 0;
    u32 cluster_count = 0;
    u64 size = 0;
    u64 table_start = 0; // of the copy that is read
    u64 table_size = 0;
    u32 table_copies = 0; // that are written
    u64 root_start = 0;
    u32 root_slots = 0;
    u32 root_cluster = 0; // 0 for the fixed root of FAT12 and FAT16
    u64 data_start = 0;
    u64 info_start = 0; // 0 if there is no FSInfo sector

    u32 end_cluster() const { return first_data_cluster + cluster_count; }
    bool has_cluster(u32 cluster) const { return cluster - first_data_cluster < cluster_count; }
    u64 start_of(u32 cluster) const {
        return data_start + u64{cluster - first_data_cluster} * cluster_size;
    }
    u32 clusters_for(u32 bytes) const { return divide_up(bytes, cluster_size); }
    // Before FAT32, the high word had other uses.
    u32 cluster_in(const Slot& slot) const {
        return (bits == 32 ? u32{slot.cluster_high} << 16 : 0) | slot.cluster_low;
    }
    // A ".." entry calls every root 0.
    u32 parent_in(const Slot& dot_dot) const {
        return cluster_in(dot_dot) == 0 ? root_cluster : cluster_in(dot_dot);
    }
    u32 as_parent(u32 directory) const { return directory == root_cluster ? 0 : directory; }
};

// After a write has failed, nobody knows what the disk holds, so no later write is let through.
class Medium : public Geometry {
public:
    Medium(Ref<fs::Disk> disk, const Geometry& geometry) : Geometry(geometry), disk_(moved(disk)) {}

    Result<void> read(u64 offset, Bytes out) { return disk_->read(offset, out); }
    Result<void> write(u64 offset, ConstBytes bytes);
    Result<void> write_zeros(u64 offset, usize count);
    Result<void> flush();
    // Whether all that has been written since the last flush lies in the block at `offset`.
    bool only_unflushed_block_is(u64 offset) const {
        return unflushed_.start >= offset && unflushed_.end <= offset + block_size;
    }
    Result<void> health() const { return health_; }

private:
    struct Range {
        u64 start = ~u64{0}, end = 0;
    };

    Ref<fs::Disk> disk_;
    Result<void> health_;
    Range unflushed_;
};

} // namespace fat
