// One directory on the disk. folder.cpp reads it, and folder_changes.cpp changes it.
#pragma once

#include "fs/fat/slot_index.h"
#include "fs/fat/table.h"

namespace fat {

class Folder final : public Shared {
public:
    // `cluster` is 0 for a fixed root.
    Folder(Medium& medium, Table& table, u32 cluster)
        : medium_(medium), table_(table), cluster_(cluster) {}
    // Follows the chain. What lies before damage in it can still be read.
    Result<void> load();

    u32 cluster() const { return cluster_; }
    u32 capacity() const;
    Result<Slot> read_slot(u32 number);
    // Reads the first record from slot `at` on, and moves `at` past it. False at the end.
    Result<bool> next(u32& at, Record& record);
    // By long or short name. An exact name wins.
    Result<bool> find(StringView name, Record& record);

    // No change reaches the disk before any earlier write does. It is there after Table::sync().
    Result<void> write_slot(u32 number, Slot slot);
    // Gives `record` a name that find() does not know, and a place.
    Result<void> insert(StringView name, Record& record);
    Result<void> erase(const Record& record);
    // The name may be one that find() knows for `old`.
    Result<void> rename(const Record& old, StringView name);
    // Writes `record.slot` back, with `name`'s letter case if that can be done in the same write.
    Result<void> overwrite(Record& record, StringView name);

private:
    static constexpr u32 no_block = ~0U;

    u32 block_slots() const { return medium_.block_size / sizeof(Slot); }
    u32 cluster_slots() const { return medium_.cluster_size / sizeof(Slot); }
    u64 offset_of(u32 slot) const;
    Result<Slot*> buffered(u32 slot);
    Result<void> write_block();
    Result<void> build_index();

    Result<void> give_name(StringView name, Record& record);
    Result<u32> find_room(u32 count);
    Result<void> grow();
    Result<void> prepare_room(u32 start, u32 count);
    Result<void> place(Record& record);
    Result<bool> replace_in_block(const Record& old, Record& record);

    Medium& medium_;
    Table& table_;
    const u32 cluster_;
    Vector<u32> clusters_;
    Result<void> chain_health_;
    Slot block_[max_block_size / sizeof(Slot)];
    u32 block_first_ = no_block;
    SlotIndex index_;
    bool indexed_ = false;
    u32 last_alias_number_ = 0;
};

} // namespace fat
