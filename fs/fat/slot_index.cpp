#include "fs/fat/slot_index.h"

#include "fs/names.h"

namespace fat {

SlotIndex::Key SlotIndex::key_of(StringView name) {
    const auto hash = static_cast<u32>(fs::hash_ignoring_case(name));
    return {hash % bucket_count, hash / bucket_count % (1U << tag_bits)};
}

template <class Action>
void SlotIndex::for_each_name(const Record& record, Action action) {
    fs::Name name;
    record.get_short_name(name);
    action(key_of(name), record.last());
    if (record.long_slots != 0) {
        record.get_name(name);
        action(key_of(name), record.first);
    }
}

Result<void> SlotIndex::reset() {
    *this = {};
    TRY(buckets_.resize(bucket_count));
    for (u32& bucket : buckets_)
        bucket = none;
    return {};
}

Result<void> SlotIndex::reserve(u32 slots) {
    u32 capacity = 64;
    while (capacity < slots)
        capacity *= 2;
    return cells_.reserve(capacity);
}

Result<void> SlotIndex::append(bool used) {
    return cells_.push_back({none, 0, 0, used});
}

void SlotIndex::add(const Record& record) {
    for (u32 slot = record.first; slot <= record.last(); slot++)
        cells_[slot].used = true;
    for_each_name(record, [&](Key key, u32 slot) {
        cells_[slot] = {replace(buckets_[key.bucket], slot), key.tag, slot - record.first, true};
    });
}

void SlotIndex::remove(const Record& record) {
    for_each_name(record, [&](Key key, u32 slot) {
        const u32 following = cells_[slot].next;
        if (buckets_[key.bucket] == slot)
            buckets_[key.bucket] = following;
        for (u32 at = buckets_[key.bucket]; at != none; at = cells_[at].next)
            if (cells_[at].next == slot)
                cells_[at].next = following;
    });
    for (u32 slot = record.first; slot <= record.last(); slot++)
        release(slot);
}

void SlotIndex::release(u32 slot) {
    cells_[slot].used = false;
    for (auto& by_count : search_from_)
        for (u32& from : by_count)
            from = min(from, slot - min(slot, max_long_slots));
}

u32 SlotIndex::find_room(u32 count, u32 block_slots, Fit fit) {
    u32& start = search_from_[static_cast<usize>(fit)][count];
    for (u32 at = start; at < start + count; at++) {
        if (is_used(at))
            start = at + 1;
        else if (fit == Fit::in_one_block && at % block_slots == 0)
            start = at;
    }
    return start;
}

} // namespace fat
