// The structures of ISO 9660, byte for byte. Clause numbers are those of ECMA-119, its free twin.
#pragma once

#include "fs/disc.h"
#include "kernel/lib/endian.h"

namespace iso9660 {

inline constexpr u32 sector_size = fs::Disc::sector_size;
inline constexpr u32 system_area_sectors = 16; // 6.2.1: the descriptors follow them

// 7.2.3 and 7.3.3: a number recorded twice. Where the two disagree, the little-endian half is
// right, because it is the one that DOS and Windows read and so the one that was tested.
template <class T>
struct Both {
    Stored<T, false> little;
    Stored<T, true> big;

    T value() const { return little; }
    bool agrees() const { return value() == big; }
};
using Both16 = Both<u16>;
using Both32 = Both<u32>;

// 9.1.5
struct ShortDate {
    u8 years_since_1900, month, day, hour, minute, second;
    i8 quarter_hours_east;
};

// 8.4.26.1
struct LongDate {
    char digits[16]; // YYYYMMDDhhmmss, then hundredths
    i8 quarter_hours_east;
};

// 9.1. The identifier follows, then padding to an even length, then the system use area.
struct RecordHeader {
    u8 length;
    u8 attribute_blocks; // an extended attribute record that stands before the data
    Both32 extent;       // in logical blocks
    Both32 size;
    ShortDate recorded;
    u8 flags;
    u8 unit_blocks; // interleaving: this many blocks of the file,
    u8 gap_blocks;  // then this many of something else
    Both16 volume_number;
    u8 identifier_length;
};
static_assert(sizeof(RecordHeader) == 33);

// 9.1.6
namespace flag {
inline constexpr u8 hidden = 0x01;
inline constexpr u8 directory = 0x02;
inline constexpr u8 associated = 0x04;
inline constexpr u8 more_extents = 0x80;
} // namespace flag

// 8.1.1
enum class DescriptorType : u8 {
    boot = 0,
    primary = 1,
    supplementary = 2,
    partition = 3,
    terminator = 255,
};

// 8.4 and 8.5: a primary or supplementary descriptor. Other types share the first three fields.
struct Descriptor {
    DescriptorType type;
    u8 standard[5];
    u8 version;
    u8 flags;
    u8 system[32];
    u8 label[32];
    u8 unused[8];
    Both32 blocks;
    u8 escapes[32];
    Both16 set_size;
    Both16 volume_number;
    Both16 block_size;
    Both32 path_table_size;
    Le32 path_table_little[2];
    Be32 path_table_big[2];
    RecordHeader root;
    u8 root_identifier;
    u8 volume_set[128];
    u8 publisher[128];
    u8 preparer[128];
    u8 application[128];
    u8 copyright_file[37];
    u8 abstract_file[37];
    u8 bibliography_file[37];
    LongDate created, modified, expires, effective;
    u8 structure_version;
    u8 reserved;
    u8 application_use[512];
    u8 reserved_tail[653];
};
static_assert(sizeof(Descriptor) == sector_size && offsetof(Descriptor, root) == 156);

// 9.4. The identifier follows, then padding to an even length.
struct PathTableRecord {
    u8 identifier_length;
    u8 attribute_blocks;
    Le32 extent;
    Le16 parent;
};
static_assert(sizeof(PathTableRecord) == 8);

} // namespace iso9660
