// Finds a disk's units: the FAT partitions of its master boot record, primary before logical, or
// else the whole disk. It reads nothing itself, so that it can run at interrupt time.
#pragma once

#include "drivers/bpb.h"
#include "kernel/lib/result.h"
#include "kernel/lib/span.h"

namespace block {

struct Extent {
    u64 first = 0; // in the store's sectors
    u64 count = 0;

    bool overlaps(const Extent& other) const {
        return first < other.first + other.count && other.first < first + count;
    }
};

struct Partition {
    Extent extent;             // never beyond the disk
    u8 number = 0;             // 1 to 4 are primary; 0 is the whole disk
    const char* flaw{};        // why it is not safe to write to
    const char* why_not_fat{}; // what the table has shown the disk to be
};

class PartitionScan {
public:
    static constexpr usize max_units = 24; // the letters from C to Z
    static constexpr usize max_links = 64;

    void start(u32 disk_sectors);
    // Until done, give it the sector that it wants, or say that it cannot be read.
    bool done() const { return done_; }
    u32 wanted_sector() const { return wanted_; }
    void take(ConstBytes sector);
    void skip_unreadable() { break_chain("cannot be read to its end"); }

    // At least one.
    Span<const Partition> partitions() const { return {found_, found_count_}; }
    // Null, or the end of a sentence that starts "the partition table".
    const char* warning() const { return warning_; }

private:
    struct Entry;
    struct Table;

    bool is_table(ConstBytes sector) const;
    void take_first_sector(ConstBytes sector);
    void take_link(const Table& table);
    void add(const Entry& entry, u64 base, u8 number);
    void claim(Extent extent);
    void follow(u64 link);
    void break_chain(const char* why);
    void finish(const char* why_none);

    u32 disk_sectors_ = 0;
    u32 wanted_ = 0;
    bool done_ = false;
    Extent extended_;
    usize links_ = 0;
    u32 visited_[max_links]{};
    u8 next_number_ = 0;
    const char* warning_ = nullptr;
    Partition found_[max_units];
    usize found_count_ = 0;
    // Every partition, FAT or not, and every link.
    Extent claimed_[4 + 2 * max_links];
    usize claimed_count_ = 0;
};

} // namespace block
