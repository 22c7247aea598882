// From the records of a directory to the entries that people see, and look-up among them.
#pragma once

#include "fs/iso9660/volume.h"

namespace iso9660 {

inline constexpr Error not_a_directory{Errc::not_a_directory, "not a directory"};

class Directory final : public fs::Directory {
public:
    Directory(Volume& volume, const fs::Node& node);

    Result<bool> next(fs::Entry& entry) override;
    // Goes on from an entry listed before, whose locator::record was `position`.
    void seek(u64 position) {
        records_.seek(position);
        parts_broken_ = after_damage_ = false;
    }
    // Makes find() look only at the entries that have these positions.
    void keep_to(Span<const u64> positions) {
        only_ = positions;
        narrowed_ = true;
    }
    // Searches the entries that are left.
    Result<void> find(StringView name, fs::Entry& found);

private:
    Result<bool> make_entry(const Record& record, fs::Entry& entry);
    Result<bool> may_continue_lost_part(const Record& record) const;

    Span<const u64> only_;
    bool narrowed_ = false;
    Ref<Volume> volume_;
    RecordReader records_;
    SavedRecord first_part_; // of the latest multi-extent file
    bool parts_broken_ = false;
    bool after_damage_ = false; // the record before the next one was lost
};

} // namespace iso9660
