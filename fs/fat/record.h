// One directory entry with its long name: to and from slots, UTF-8 and DateTime.
#pragma once

#include "fs/fat/layout.h"
#include "fs/volume.h"

namespace fat {

struct Record {
    Slot slot;
    u32 first = 0; // the number of its first slot in the directory
    u32 long_slots = 0;
    u32 unit_count = 0; // 0 if it has no long name
    Le16 units[max_long_slots * LongSlot::unit_count];

    u32 last() const { return first + long_slots; }
    u32 slot_count() const { return long_slots + 1; }
    bool is_directory() const { return slot.has(attribute::directory); }

    // The long name, or else the short one in the case that its bits ask for.
    void get_name(fs::Name& name) const;
    void get_short_name(fs::Name& name) const;
    // Tells this entry from another that has taken its place.
    u32 fingerprint() const;

    // Fails, with the reason, if FAT cannot hold the name exactly. Otherwise returns whether
    // `slot.name` is only a basis, which needs a number to be an alias.
    Result<bool> set_name(StringView name);
    // Slot `index` of slot_count().
    Slot slot_at(u32 index) const;
};

// Puts Records together from a directory's slots. Parts of a long name that are out of order, or
// whose checksum is another name's, are orphans and are passed over.
class RecordReader {
public:
    explicit RecordReader(Record& record) : record_(record) {}
    // True when the Record is complete.
    bool take(const Slot& slot, u32 number);

private:
    void take_part(LongSlot part);

    Record& record_;
    u32 parts_ = 0; // 0 while no long name is being read
    u32 missing_ = 0;
    u8 checksum_ = 0;
};

// Bytes of code page 437, without the spaces that pad them.
void write_padded(Writer& out, ConstBytes bytes, bool lower_case = false);

fs::DateTime decode_time(u16 date, u16 time);
// A time that FAT cannot hold becomes the nearest that it can. A year of 0 means now.
void set_modified(Slot& slot, const fs::DateTime& when);
Slot new_slot(u8 attributes, u32 cluster, const fs::DateTime& modified);

} // namespace fat
