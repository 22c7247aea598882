// Directory records, and a reader that steps through those of one directory.
#pragma once

#include "fs/iso9660/medium.h"
#include "kernel/lib/string_view.h"

namespace iso9660 {

inline constexpr u32 max_record_length = 255;
inline constexpr u32 max_directory_size = 256 * MiB; // over a million entries

// A view of one record whose lengths have been checked.
struct Record {
    ConstBytes bytes;
    u64 position = 0; // its offset on the disc
    u8 flags = 0;

    const RecordHeader& header() const { return view_as<RecordHeader>(bytes); }
    bool has(u8 wanted) const { return (flags & wanted) != 0; }
    StringView identifier() const {
        return StringView(bytes.subspan(sizeof(RecordHeader), header().identifier_length));
    }
    ConstBytes system_use() const {
        const usize padded = sizeof(RecordHeader) + (header().identifier_length | 1);
        return bytes.subspan(min(padded, bytes.size()));
    }
    // 7.6.2: "." and ".." have the one-byte identifiers 00h and 01h.
    bool is_self_or_parent() const {
        return identifier().size() == 1 && identifier().bytes()[0] <= 1;
    }
};

u8 flags_of(const Medium& medium, const RecordHeader& header);

// A record with bytes of its own.
class SavedRecord : public Record, Pinned {
public:
    SavedRecord() {} // NOLINT: "= default" would clear the storage
    void save(const Record& record);
    Result<void> load(const Medium& medium, u64 offset);

private:
    u8 storage_[max_record_length];
};

class RecordReader : Pinned {
public:
    // `start` and `size` are the directory's.
    RecordReader(const Medium& medium, u64 start, u64 size);

    // `record` is good until the next call. False at the end. After an Error, the next call goes
    // on from the next record that looks sound.
    Result<bool> next(Record& record);
    // Goes on from a position that a Record of this directory had.
    void seek(u64 position);
    u64 start() const { return start_; }
    u64 size() const { return end_ - start_; }

private:
    Result<void> check_size();
    Result<void> load_next_sector();
    Result<void> load(usize length);
    Result<void> skip_padding();
    Result<void> take(Record& record);
    bool find_sound_record();
    Error skip_damage(const char* cause);
    ConstBytes rest() const;

    const Medium& medium_;
    u64 start_;
    u64 end_;
    u64 position_;
    bool size_checked_ = false;
    u32 barren_sectors_ = 0; // in a row, since the last good record

    // The window holds the disc from window_start_ on, usually to the end of that sector.
    u64 window_start_ = 0;
    usize window_size_ = 0;
    usize search_from_ = 0; // after damage: the first place in it where a new record could be
    u8 window_[sector_size];
};

} // namespace iso9660
