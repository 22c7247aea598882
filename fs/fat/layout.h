// The records of a FAT directory, and FAT32's FSInfo sector (Microsoft's FAT specification).
#pragma once

#include "fs/short_name.h"
#include "fs/volume.h"
#include "kernel/lib/endian.h"

namespace fat {

namespace attribute {
inline constexpr u8 read_only = fs::dos_read_only, hidden = 0x02, system = 0x04, label = 0x08;
inline constexpr u8 directory = 0x10, archive = 0x20;
inline constexpr u8 long_name = read_only | hidden | system | label, defined = 0x3F;
inline constexpr u8 changeable = read_only | hidden | system | archive;
} // namespace attribute

// A directory is an array of these. An entry is one Slot, after the LongSlots of its name, if any.
struct Slot {
    static constexpr u8 end_mark = 0x00, deleted_mark = 0xE5, stands_for_e5 = 0x05;
    static constexpr u8 lower_stem = 0x08, lower_extension = 0x10; // Windows NT's case bits

    fs::ShortName name;
    u8 attributes = 0;
    u8 case_bits = 0;
    u8 created_hundredths = 0;
    Le16 created_time{0}, created_date{0}, accessed_date{0};
    Le16 cluster_high{0};
    Le16 time{0}, date{0};
    Le16 cluster_low{0};
    Le32 size{0};

    u8& mark() { return name.stem[0]; }
    bool is_end() const { return name.stem[0] == end_mark; }
    bool is_free() const { return is_end() || name.stem[0] == deleted_mark; }
    bool is_long() const {
        return !is_free() && (attributes & attribute::defined) == attribute::long_name;
    }
    bool is_label() const { return !is_free() && !is_long() && has(attribute::label); }
    bool is_dots(usize count) const { return name == dots(count) && !is_long(); }
    bool has(u8 bit) const { return (attributes & bit) != 0; }
    void set_cluster(u32 cluster) {
        cluster_high = static_cast<u16>(cluster >> 16);
        cluster_low = static_cast<u16>(cluster);
    }

    static fs::ShortName dots(usize count) {
        fs::ShortName dotted;
        fill_bytes(Bytes(dotted.stem).first(count), '.');
        return dotted;
    }
};
static_assert(sizeof(Slot) == 32 && offsetof(Slot, cluster_low) == 26);

// Thirteen UTF-16 units of a long name. The last part comes first.
struct LongSlot {
    static constexpr u32 unit_count = 13;
    static constexpr u8 last_part = 0x40;

    u8 order = 0; // from 1
    Le16 head[5]{};
    u8 attributes = attribute::long_name;
    u8 type = 0;
    u8 checksum = 0; // of the short name
    Le16 middle[6]{};
    Le16 cluster{0};
    Le16 tail[2]{};

    Le16& unit(u32 i) { return i < 5 ? head[i] : i < 11 ? middle[i - 5] : tail[i - 11]; }
};
static_assert(sizeof(LongSlot) == sizeof(Slot));

inline constexpr u32 max_name_units = 255;
inline constexpr u32 max_long_slots = divide_up(max_name_units, LongSlot::unit_count);
inline constexpr u32 max_directory_slots = 65536;
inline constexpr u32 dot_dot_slot = 1;
inline constexpr u64 max_file_size = 0xFFFFFFFF;

struct InfoSector {
    struct Hints {
        Le32 free_clusters, next_free;
    };
    Le32 lead_signature;
    u8 reserved[480];
    Le32 signature;
    Hints hints;

    bool is_valid() const { return lead_signature == 0x41615252 && signature == 0x61417272; }
};
static_assert(offsetof(InfoSector, hints) == 488);

} // namespace fat
