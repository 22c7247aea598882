// Policy: a hash table for each large directory that has been searched, so that a look-up reads
// one record and not thousands. The table holds no names, only where likely records are.
#pragma once

#include "fs/volume.h"
#include "kernel/lib/vector.h"

namespace iso9660 {

class Volume;

class NameIndex {
public:
    // Of one volume. A directory of 100,000 names needs about 1.6 MiB.
    static constexpr usize max_bytes = 4 * MiB;
    static constexpr usize max_directories = 256;

    // Lists where the records that might match `name` are, in order. False if the index cannot
    // help, and the whole directory has to be searched.
    Result<bool> narrow(Volume& volume, const fs::Node& directory, StringView name,
                        Vector<u64>& positions);

private:
    struct Table final : Shared {
        struct Item {
            u32 hash;
            u32 position; // of the record, from the directory's start
            u32 next;     // in the same bucket
        };
        static constexpr u32 no_item = ~0U;

        Result<void> build(Volume& volume, const fs::Node& directory);
        usize bytes() const { return items.size() * sizeof(Item) + buckets.size() * sizeof(u32); }

        u64 start = 0;
        u64 size = 0;
        u32 last_used = 0;
        Vector<Item> items;
        Vector<u32> buckets; // none if the directory could not be indexed
    };

    Result<Ref<Table>> table_for(Volume& volume, const fs::Node& directory);
    void make_room(usize bytes);

    Vector<Ref<Table>> tables_;
    u32 clock_ = 0;
};

} // namespace iso9660
