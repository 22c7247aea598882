#include "fs/iso9660/susp.h"

#include "fs/iso9660/xa.h"

namespace iso9660::susp {
namespace {

struct Header {
    Be16 tag;
    u8 length;
    u8 version;
};

// 5.1
struct Continuation {
    Both32 block, offset, length;
};

constexpr u32 max_continuation_bytes = max_continuations * sector_size;

// Other tags may be another scheme's data, which only happens to look like a broken entry.
bool must_be_whole(u16 found) {
    return found == tag("CE") || found == tag("NM") || found == tag("SL") || found == tag("CL") ||
           found == tag("ZF");
}

// The XA record comes first, whether or not the SP entry has counted it.
ConstBytes entries_of(const Record& record, u8 skip) {
    const ConstBytes area = record.system_use();
    const usize skipped = max<usize>(skip, xa::find(area) != nullptr ? sizeof(xa::Record) : 0);
    return area.subspan(min(skipped, area.size()));
}

} // namespace

bool find_announcement(const Record& root, u8& skip) {
    // Where other records skip bytes, some writers put the same bytes before this entry too.
    const StringView announcement = "SP\x07\x01\xBE\xEF";
    const ConstBytes area = root.system_use();
    for (usize at = 0; at + announcement.size() < area.size(); at++) {
        if (StringView(area.subspan(at)).starts_with(announcement)) {
            skip = area[at + announcement.size()];
            return true;
        }
    }
    return false;
}

Reader::Reader(const Medium& medium, const Record& record, u8 skip)
    : medium_(medium), window_(entries_of(record, skip)) {}

Result<bool> Reader::next(Entry& entry) {
    while (true) {
        if (!TRY(next_in_window(entry))) {
            if (!TRY(refill()))
                return false;
        } else if (entry.tag == tag("CE")) {
            // It takes effect only when the entries after it in this area have been read.
            const auto* next = entry.as<Continuation>();
            if (next == nullptr)
                return Error{Errc::damaged, "Rock Ridge CE entry is too short"};
            following_ = {medium_.offset_of(next->block.value()) + next->offset.value(),
                          next->length.value()};
        } else if (entry.tag == tag("ST")) {
            window_ = {};
            unread_ = {};
        } else {
            return true;
        }
    }
}

Result<bool> Reader::next_in_window(Entry& entry) {
    while (!window_.empty() && window_[0] == 0)
        window_ = window_.subspan(1);
    if (window_.size() < sizeof(Header))
        return false;
    const auto& header = view_as<Header>(window_);
    if (header.length > window_.size() && unread_.length != 0)
        return false;
    if (header.length < sizeof header || header.length > window_.size()) {
        if (must_be_whole(header.tag))
            return Error{Errc::damaged, "Rock Ridge entry has an impossible length of {}",
                         header.length};
        window_ = {};
        unread_ = {};
        return false;
    }
    entry = {header.tag, header.version, window_.first(header.length).subspan(sizeof header)};
    window_ = window_.subspan(header.length);
    return true;
}

Result<bool> Reader::refill() {
    if (unread_.length == 0) {
        if (following_.length == 0)
            return false;
        if (++areas_ > max_continuations)
            return Error{Errc::damaged,
                         "Rock Ridge continuation areas (CE) loop, or number more than {}",
                         max_continuations};
        if (!medium_.check_extent(following_.offset, following_.length))
            return Error{Errc::damaged, "Rock Ridge continuation area (CE) is outside the medium"};
        unread_ = replace(following_, Area{});
        window_ = {};
    }
    const usize kept = window_.size(); // the start of an entry that the last read cut in two
    const u32 count = min(unread_.length, static_cast<u32>(sizeof buffer_ - kept));
    bytes_read_ += count;
    if (bytes_read_ > max_continuation_bytes)
        return Error{Errc::over_limit, "Rock Ridge continuation areas (CE) hold more than {} KiB",
                     max_continuation_bytes / KiB};
    copy_bytes(buffer_, window_);
    TRY(medium_.read(unread_.offset, Bytes(buffer_).subspan(kept, count)));
    window_ = {buffer_, kept + count};
    unread_ = {unread_.offset + count, unread_.length - count};
    return true;
}

} // namespace iso9660::susp
