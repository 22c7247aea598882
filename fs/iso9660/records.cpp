#include "fs/iso9660/records.h"

#include "fs/iso9660/high_sierra.h"
#include "fs/walk.h"

namespace iso9660 {
namespace {

constexpr usize shortest_record = sizeof(RecordHeader) + 1;
// After this many sectors without a record, the directory's size was wrong.
constexpr u32 max_barren_sectors = 16;

// Why `bytes`, which are not empty, do not start with a record; null if they do.
const char* fault_in(ConstBytes bytes) {
    const u8 length = bytes[0];
    if (length < shortest_record)
        return "directory record in sector {} is too short";
    if (length > bytes.size())
        return "directory record is too long: it runs past the end of sector {}";
    const auto& header = view_as<RecordHeader>(bytes);
    if (sizeof header + header.identifier_length > length)
        return "name in sector {} is longer than its directory record";
    // Careless writers get some big-endian halves wrong, or leave them zero. Noise gets all wrong.
    if (!header.extent.agrees() && !header.size.agrees() && !header.volume_number.agrees() &&
        header.extent.big != 0 && header.volume_number.value() != 1)
        return "sector {} holds something other than directory records";
    return nullptr;
}

// A stricter test, for picking records out of damage.
bool looks_sound(ConstBytes bytes) {
    const auto& header = view_as<RecordHeader>(bytes);
    return header.volume_number.value() == 1 && header.volume_number.agrees() &&
           header.extent.agrees() && header.size.agrees() && header.identifier_length != 0;
}

Record view_record(const Medium& medium, ConstBytes bytes, u64 position) {
    const auto& header = view_as<RecordHeader>(bytes);
    return {bytes.first(header.length), position, flags_of(medium, header)};
}

Error damage_at(u64 offset, const char* cause) {
    return {Errc::damaged, cause, static_cast<u32>(offset / sector_size)};
}

} // namespace

u8 flags_of(const Medium& medium, const RecordHeader& header) {
    return medium.high_sierra ? high_sierra::record_flags(header) : header.flags;
}

void SavedRecord::save(const Record& record) {
    copy_bytes(storage_, record.bytes);
    Record::operator=({{storage_, record.bytes.size()}, record.position, record.flags});
}

Result<void> SavedRecord::load(const Medium& medium, u64 offset) {
    TRY(medium.read(offset, {storage_, 1}));
    const Bytes whole(storage_, max<usize>(storage_[0], 1));
    TRY(medium.read(offset, whole));
    if (const char* cause = fault_in(whole))
        return damage_at(offset, cause);
    Record::operator=(view_record(medium, whole, offset));
    return {};
}

RecordReader::RecordReader(const Medium& medium, u64 start, u64 size)
    : medium_(medium), start_(start), end_(start + size), position_(start) {}

Result<bool> RecordReader::next(Record& record) {
    if (!size_checked_)
        TRY(check_size());
    while (position_ < end_) {
        if (position_ - window_start_ >= window_size_)
            TRY(load_next_sector());
        if (rest()[0] != 0) {
            TRY(take(record));
            return true;
        }
        TRY(skip_padding());
    }
    return false;
}

void RecordReader::seek(u64 position) {
    position_ = position;
    size_checked_ = true;
    barren_sectors_ = 0;
    if (position - window_start_ < window_size_)
        search_from_ = static_cast<usize>(position - window_start_);
}

// A size that cannot be right gives way to the one in the directory's own "." record.
Result<void> RecordReader::check_size() {
    size_checked_ = true;
    const u64 size = end_ - start_;
    Result<void> verdict = medium_.check_extent(start_, size);
    if (verdict && size > max_directory_size)
        verdict =
            Error{Errc::over_limit, "directory is larger than {} MiB", max_directory_size / MiB};
    if (verdict && size != 0)
        return {};
    end_ = start_;
    SavedRecord self;
    TRY(self.load(medium_, start_));
    end_ = min(start_ + min(self.header().size.value(), max_directory_size), medium_.end());
    return verdict;
}

Result<void> RecordReader::load_next_sector() {
    if (barren_sectors_++ < max_barren_sectors)
        return load(sector_size - position_ % sector_size);
    end_ = position_;
    return Error{Errc::damaged, "directory's size is wrong: {} sectors in a row hold no record",
                 max_barren_sectors};
}

Result<void> RecordReader::load(usize length) {
    window_start_ = position_;
    window_size_ = 0;
    search_from_ = 0;
    const Result<void> read = medium_.read(position_, {window_, length});
    if (read)
        window_size_ = length;
    else
        position_ = fs::ends_walk(read.error()) ? end_ : position_ + length;
    return read;
}

// 6.8.1.1: no record crosses a sector's end, and zeros fill what is left of the sector.
Result<void> RecordReader::skip_padding() {
    if (position_ == start_)
        return skip_damage("directory in sector {} starts with a record length of zero");
    // Some writers of small logical blocks fill each block instead.
    const usize to_next_block = -static_cast<usize>(position_) & (medium_.block_size - 1);
    for (usize at = to_next_block; at < rest().size(); at += medium_.block_size) {
        if (rest()[at] != 0 && fault_in(rest().subspan(at)) == nullptr) {
            position_ += at;
            return {};
        }
    }
    const u64 zero = position_;
    const bool was_record = rest().size() >= shortest_record && looks_sound(rest());
    if (!find_sound_record() && !was_record)
        return {};
    return damage_at(zero, position_ < zero
                               ? "directory record in sector {} is too long: it overlaps the next"
                               : "directory record in sector {} has a length of zero");
}

Result<void> RecordReader::take(Record& record) {
    // A directory that starts in mid-sector may count its sectors from there.
    if (rest()[0] > rest().size() && start_ % sector_size != 0)
        TRY(load(rest()[0]));
    if (const char* cause = fault_in(rest()))
        return skip_damage(cause);
    record = view_record(medium_, rest(), position_);
    if (position_ != start_ && position_ % sector_size == 0 && record.is_self_or_parent() &&
        record.identifier()[0] == 0) {
        end_ = position_;
        return damage_at(position_, "directory's size is wrong: another starts in sector {}");
    }
    search_from_ = window_size_ - rest().size() + sizeof(RecordHeader);
    position_ += record.bytes.size();
    barren_sectors_ = 0;
    return {};
}

// Moves to the next sound record in the window, or else to the window's end. The search starts
// inside the last good record, because that one's length may be the very fault.
bool RecordReader::find_sound_record() {
    const ConstBytes window(window_, window_size_);
    const auto limit = static_cast<usize>(min<u64>(window_size_, end_ - window_start_));
    for (usize at = search_from_; at < limit && at + shortest_record <= window_size_; at++) {
        constexpr usize volume_number = offsetof(RecordHeader, volume_number);
        if (window_[at + volume_number] == 1 && looks_sound(window.subspan(at)) &&
            fault_in(window.subspan(at)) == nullptr) {
            position_ = window_start_ + at;
            return true;
        }
    }
    position_ = window_start_ + window_size_;
    return false;
}

Error RecordReader::skip_damage(const char* cause) {
    const Error error = damage_at(position_, cause);
    find_sound_record();
    return error;
}

ConstBytes RecordReader::rest() const {
    return ConstBytes(window_, window_size_).subspan(static_cast<usize>(position_ - window_start_));
}

} // namespace iso9660
