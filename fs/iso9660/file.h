// A file's bytes: one extent as a rule, several when it is huge, and now and then interleaved.
#pragma once

#include "fs/iso9660/volume.h"

namespace iso9660 {

inline constexpr u32 max_extents = 16384; // in one file

Result<Ref<File>> open_extents(Volume& volume, const fs::Node& file);

// 6.5.1: a file's parts have records of the same name in a row, all flagged but the last.
// Calls `visit` on `first` and on the parts that follow it in `records`; returns their total size.
template <class Visit>
Result<u64> for_each_part(RecordReader& records, const SavedRecord& first, Visit visit) {
    constexpr Error no_last_part{Errc::damaged, "multi-extent file has no last part"};
    u64 size = 0;
    for (Record part = first;;) { // NOLINT(cppcoreguidelines-slicing): a view of `first`
        TRY(visit(part));
        size += part.header().size.value();
        if (!part.has(flag::more_extents) || part.has(flag::directory))
            return size;
        if (!TRY(records.next(part)))
            return no_last_part;
        if (part.identifier() != first.identifier()) {
            records.seek(part.position); // it belongs to the next entry
            return no_last_part;
        }
    }
}

// The same, for a node that a listing gave.
template <class Visit>
Result<u64> for_each_part(const Medium& medium, const fs::Node& node, Visit visit) {
    SavedRecord first;
    TRY(first.load(medium, node.locator[locator::record]));
    RecordReader records(medium, node.locator[locator::directory_start],
                         node.locator[locator::directory_size]);
    records.seek(first.position + first.bytes.size());
    return for_each_part(records, first, visit);
}

} // namespace iso9660
