// The 2352 bytes of a sector: what lies where, and how the check bytes are made (ECMA-130 clause
// 14 and annex A; CD-ROM XA for the two forms of Mode 2).
#pragma once

#include "kernel/lib/span.h"

namespace virtual_cd {

inline constexpr usize raw_size = 2352;
inline constexpr usize cooked_size = 2048;
inline constexpr usize mode_2_size = 2336;

inline constexpr usize header_offset = 12; // after the sync pattern
inline constexpr usize body_offset = 16;
inline constexpr usize form_data_offset = 24; // after Mode 2's subheader

enum class SectorKind : u8 { audio, mode_0, mode_1, form_1, form_2 };

// How much of each sector an image file holds, or a write brings.
enum class Storage : u8 {
    raw,
    raw_with_subcode, // 96 bytes of R-W follow each
    mode_1,           // the user data alone
    mode_2,           // all that follows the header
    form_1,           // the user data alone
};

inline constexpr usize subcode_size = 96;

constexpr usize size_of(Storage storage) {
    constexpr usize sizes[] = {raw_size, raw_size + subcode_size, cooked_size, mode_2_size,
                               cooked_size};
    return sizes[static_cast<u8>(storage)];
}

// Minute, second and frame, into three bytes.
void write_bcd_time(Bytes out, u32 frames);

bool has_sync(ConstBytes raw);
// For a sector of a data track. One with no valid mode counts as Mode 1.
SectorKind kind_of(ConstBytes raw);
// The address in the header, if there is a sync pattern and a valid time.
bool read_address(ConstBytes raw, u32& sector);
// The 2048 bytes that READ(10) gives. Of a Form 2 sector, they are its first 2048.
ConstBytes cooked_part(ConstBytes raw);

// Makes the whole of `raw` from what was stored of it. The two may overlap.
void build_sector(Bytes raw, u32 sector, Storage storage, ConstBytes stored);
// The same, with zeros for data.
void build_empty_sector(Bytes raw, u32 sector, Storage storage);

} // namespace virtual_cd
