#include "fs/fat/folder.h"

#include "fs/names.h"
#include "kernel/task.h"

namespace fat {

Result<void> Folder::load() {
    u32 highest = 0;
    for (Result<u32> cluster = cluster_; chain_health_; cluster = table_.next(*cluster)) {
        if (!cluster && cluster.error().code != Errc::damaged)
            return cluster.error();
        if (!cluster)
            chain_health_ = cluster.error();
        if (!cluster || *cluster == 0)
            break;
        TRY(table_.check_range(*cluster));
        if (*cluster <= highest)
            for (const u32 earlier : clusters_)
                if (earlier == *cluster)
                    chain_health_ = chain_loops;
        if (capacity() == max_directory_slots)
            chain_health_ = Error{Errc::damaged, "damaged FAT: a directory has over {} slots",
                                  max_directory_slots};
        if (chain_health_)
            TRY(clusters_.push_back(*cluster));
        highest = max(highest, *cluster);
    }
    return {};
}

u32 Folder::capacity() const {
    if (cluster_ == 0)
        return medium_.root_slots;
    return min<u32>(clusters_.size() * cluster_slots(), max_directory_slots);
}

u64 Folder::offset_of(u32 slot) const {
    if (cluster_ == 0)
        return medium_.root_start + slot * sizeof(Slot);
    return medium_.start_of(clusters_[slot / cluster_slots()]) +
           slot % cluster_slots() * sizeof(Slot);
}

// Good until the next call.
Result<Slot*> Folder::buffered(u32 slot) {
    const u32 first = slot - slot % block_slots();
    if (first != block_first_) {
        block_first_ = no_block;
        TRY(medium_.read(offset_of(first), bytes_of(block_).first(medium_.block_size)));
        block_first_ = first;
    }
    return &block_[slot - first];
}

Result<Slot> Folder::read_slot(u32 number) {
    return *TRY(buffered(number));
}

Result<bool> Folder::next(u32& at, Record& record) {
    for (RecordReader reader(record); at < capacity();) {
        const Slot& slot = *TRY(buffered(at));
        if (slot.is_end())
            break;
        if (reader.take(slot, at++))
            return true;
    }
    TRY(chain_health_);
    return false;
}

Result<void> Folder::build_index() {
    if (indexed_)
        return {};
    TRY(index_.reset());
    Record record;
    RecordReader reader(record);
    for (u32 at = 0; at < capacity(); at++) {
        if (at % block_slots() == 0)
            TRY(tasks::checkpoint());
        const Slot slot = TRY(read_slot(at));
        if (slot.is_end())
            break;
        TRY(index_.append(!slot.is_free()));
        if (reader.take(slot, at))
            index_.add(record);
    }
    indexed_ = true;
    return {};
}

Result<bool> Folder::find(StringView name, Record& record) {
    enum Match : u8 { none, alias, but_for_case, exact };
    TRY(build_index());
    Match best = none;
    TRY(index_.for_each_candidate(name, [&](u32 at) -> Result<void> {
        Record candidate;
        if (!TRY(next(at, candidate)))
            return {};
        fs::Name own;
        candidate.get_name(own);
        Match match = own.view() == name ? exact : but_for_case;
        if (!fs::same_ignoring_case(own, name)) {
            candidate.get_short_name(own);
            match = fs::same_ignoring_case(own, name) ? alias : none;
        }
        if (match != none && match >= best) {
            best = match;
            record = candidate;
        }
        return {};
    }));
    if (best == none)
        TRY(chain_health_);
    return best != none;
}

} // namespace fat
