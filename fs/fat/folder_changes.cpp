// An entry is kept within one block where that can be done, so that it comes and goes in one write.
#include "fs/fat/folder.h"

#include "fs/names.h"

namespace fat {

Result<void> Folder::write_block() {
    const u64 offset = offset_of(block_first_);
    Result<void> written = table_.sync_before_writing(offset);
    if (written)
        written = medium_.write(offset, bytes_of(block_).first(medium_.block_size));
    if (!written)
        block_first_ = no_block;
    return written;
}

Result<void> Folder::write_slot(u32 number, Slot slot) {
    *TRY(buffered(number)) = slot;
    return write_block();
}

// After ~1 to ~9, numbers go on from the last that this directory gave out. Starting from the
// lowest each time would make 10,000 similar names cost 50 million tries.
Result<void> Folder::give_name(StringView name, Record& record) {
    constexpr u32 low_numbers = 9;
    TRY(build_index());
    if (!TRY(record.set_name(name)))
        return {};
    const fs::ShortName basis = record.slot.name;
    Record holder;
    for (u32 tries = 1;; tries++) { // there are more numbers than slots
        if (tries > low_numbers)
            last_alias_number_ =
                max(last_alias_number_ % fs::ShortName::max_number, low_numbers) + 1;
        record.slot.name = basis.numbered(tries > low_numbers ? last_alias_number_ : tries);
        if (!TRY(find(record.slot.name.text(), holder)))
            return {};
    }
}

Result<void> Folder::grow() {
    const u32 last = clusters_.back();
    TRY(clusters_.reserve(clusters_.size() + 1));
    const u32 added = TRY(table_.allocate(last));
    TRY(medium_.write_zeros(medium_.start_of(added), medium_.cluster_size));
    TRY(table_.join(last, added));
    return clusters_.push_back(added);
}

Result<u32> Folder::find_room(u32 count) {
    using enum SlotIndex::Fit;
    const u32 most = cluster_ == 0 ? capacity() : max_directory_slots;
    const auto limit = static_cast<u32>(
        min<u64>(most, capacity() + u64{TRY(table_.free_clusters())} * cluster_slots()));
    u32 start =
        count <= block_slots() ? index_.find_room(count, block_slots(), in_one_block) : limit;
    if (start + count > limit)
        start = index_.find_room(count, block_slots(), anywhere);
    if (start + count <= limit)
        return start;
    if (start + count <= most)
        return disk_full;
    return Error{Errc::disk_full,
                 cluster_ == 0
                     ? "the root directory is full: it has {} slots, and a long name takes several"
                     : "the directory is full: FAT allows {} slots, and a long name takes several",
                 most};
}

// Sees to it that an entry in these slots will be read as it is meant. Nothing visible changes.
Result<void> Folder::prepare_room(u32 start, u32 count) {
    const u32 end = start + count;
    TRY(index_.reserve(end));
    while (capacity() < end)
        TRY(grow());
    // Some systems leave rubbish behind the end mark.
    for (u32 at = index_.size(); at <= end && at < capacity(); at++) {
        if (Slot slot = TRY(read_slot(at)); !slot.is_end()) {
            slot.mark() = Slot::end_mark;
            TRY(write_slot(at, slot));
        }
    }
    Slot deleted;
    deleted.mark() = Slot::deleted_mark;
    while (index_.size() < start) {
        TRY(write_slot(index_.size(), deleted));
        TRY(index_.append(false));
    }
    // An orphaned long name just before the entry could be taken for its own.
    for (u32 at = start; at > 0 && TRY(read_slot(at - 1)).is_long(); at--) {
        TRY(write_slot(at - 1, deleted));
        index_.release(at - 1);
    }
    return {};
}

// Block by block, with the short slot last: until then, there is only an orphaned long name.
Result<void> Folder::place(Record& record) {
    for (u32 at = record.first; at <= record.last(); at++) {
        *TRY(buffered(at)) = record.slot_at(at - record.first);
        if (at == record.last() || (at + 1) % block_slots() == 0)
            TRY(write_block());
        if (at == index_.size())
            TRY(index_.append(false));
    }
    index_.add(record);
    return {};
}

Result<void> Folder::insert(StringView name, Record& record) {
    TRY(give_name(name, record));
    record.first = TRY(find_room(record.slot_count()));
    TRY(prepare_room(record.first, record.slot_count()));
    return place(record);
}

Result<void> Folder::erase(const Record& record) {
    for (u32 at = record.last() + 1; at-- > record.first;) {
        TRY(buffered(at))->mark() = Slot::deleted_mark;
        if (at == record.first || at % block_slots() == 0)
            TRY(write_block());
    }
    if (indexed_)
        index_.remove(record);
    return {};
}

// False if the block that holds all of `old` has no room for `record`, even without `old`.
Result<bool> Folder::replace_in_block(const Record& old, Record& record) {
    const u32 block = old.last() - old.last() % block_slots();
    u32 start = block;
    for (u32 at = block; at < start + record.slot_count(); at++)
        if (index_.is_used(at) && (at < old.first || at > old.last()))
            start = at + 1;
    if (old.first < block || start + record.slot_count() > min(block + block_slots(), capacity()))
        return false;
    record.first = start;
    TRY(prepare_room(start, record.slot_count()));
    for (u32 at = old.first; at <= old.last(); at++)
        TRY(buffered(at))->mark() = Slot::deleted_mark;
    index_.remove(old);
    TRY(place(record));
    return true;
}

Result<void> Folder::rename(const Record& old, StringView name) {
    Record record = old;
    TRY(give_name(name, record));
    if (TRY(replace_in_block(old, record)))
        return {};
    TRY(insert(name, record));
    return erase(old);
}

Result<void> Folder::overwrite(Record& record, StringView name) {
    fs::Name old_name;
    record.get_name(old_name);
    if (old_name.view() != name && fs::same_ignoring_case(old_name, name)) {
        Record respelled = record;
        if (TRY(respelled.set_name(name)))
            respelled.slot.name = record.slot.name;
        if (respelled.slot.name == record.slot.name && TRY(replace_in_block(record, respelled))) {
            record = respelled;
            return {};
        }
    }
    return write_slot(record.last(), record.slot);
}

} // namespace fat
