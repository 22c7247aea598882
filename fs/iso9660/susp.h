// The System Use Sharing Protocol (IEEE P1281): tagged entries in the spare room of a directory
// record, which may run on into continuation areas elsewhere on the disc.
#pragma once

#include "fs/iso9660/records.h"

namespace iso9660::susp {

inline constexpr u32 max_continuations = 256; // for one record

constexpr u16 tag(const char (&letters)[3]) {
    return static_cast<u16>(letters[0] << 8 | letters[1]);
}

struct Entry {
    u16 tag = 0;
    u8 version = 0;
    ConstBytes body; // what follows the four bytes that all entries have

    // Null if the entry is too short to be one.
    template <class Layout>
    const Layout* as() const {
        return body.size() >= sizeof(Layout) ? &view_as<Layout>(body) : nullptr;
    }
};

// 5.3: an SP entry in the root's "." record announces the protocol, and how many bytes to skip in
// every other record. Returns false if there is none.
bool find_announcement(const Record& root, u8& skip);

class Reader : Pinned {
public:
    // The record's bytes must stay as they are for as long as the Reader is used.
    Reader(const Medium& medium, const Record& record, u8 skip);

    // `entry` is good until the next call. CE and ST entries are obeyed, not returned.
    Result<bool> next(Entry& entry);

private:
    struct Area {
        u64 offset = 0;
        u32 length = 0;
    };

    Result<bool> next_in_window(Entry& entry);
    Result<bool> refill();

    const Medium& medium_;
    ConstBytes window_; // the entries at hand: in the record at first, later in buffer_
    Area unread_;       // the part of this continuation area that follows the window
    Area following_;    // the area that a CE entry has named
    u32 areas_ = 0;
    u32 bytes_read_ = 0;
    u8 buffer_[512]; // more than the longest entry
};

} // namespace iso9660::susp
