// What is remembered of a directory so that a look-up or a new entry need not read all of it:
// which slots are in use, and a hash of the names that they hold. It takes four bytes a slot.
#pragma once

#include "fs/fat/record.h"

namespace fat {

class SlotIndex {
public:
    // Slots before the directory's end mark.
    u32 size() const { return cells_.size(); }
    bool is_used(u32 slot) const { return slot < size() && cells_[slot].used; }
    Result<void> reset();
    Result<void> reserve(u32 slots);
    // Adds one slot at the end.
    Result<void> append(bool used);

    // The record's slots are below size().
    void add(const Record& record);
    void remove(const Record& record);
    void release(u32 slot);

    // Calls visit(first slot) for each record that may have this long or short name.
    template <class Visit>
    Result<void> for_each_candidate(StringView name, Visit visit) const {
        const Key key = key_of(name);
        for (u32 at = buckets_[key.bucket]; at != none; at = cells_[at].next)
            if (cells_[at].tag == key.tag)
                TRY(visit(at - cells_[at].slots_before));
        return {};
    }

    enum class Fit : u8 { in_one_block, anywhere };
    // The first run of `count` free slots. It may reach beyond size().
    u32 find_room(u32 count, u32 block_slots, Fit fit);

private:
    static constexpr u32 bucket_count = 2048, tag_bits = 9;
    static constexpr u32 none = max_directory_slots;

    struct Key {
        u32 bucket, tag;
    };
    // A long name is filed under its record's first slot, and a short name under the last.
    struct Cell {
        u32 next : 17;
        u32 tag : tag_bits;
        u32 slots_before : 5;
        u32 used : 1;
    };

    static Key key_of(StringView name);
    template <class Action>
    static void for_each_name(const Record& record, Action action);

    Vector<u32> buckets_;
    Vector<Cell> cells_;
    // For each Fit and count: no room for it starts before this slot.
    u32 search_from_[2][max_long_slots + 2]{};
};

} // namespace fat
