// The bodies of Rock Ridge's system use entries. Clause numbers are those of IEEE P1282 (RRIP).
#pragma once

#include "fs/iso9660/susp.h"
#include "fs/volume.h"

namespace iso9660::rock_ridge {

// 4.1.1, PX. Version 1.12 adds a serial number.
struct Posix {
    Both32 mode, links, user, group;
};

namespace mode {
inline constexpr u32 type_mask = 0170000;
inline constexpr u32 pipe = 0010000;
inline constexpr u32 character_device = 0020000;
inline constexpr u32 directory = 0040000;
inline constexpr u32 block_device = 0060000;
inline constexpr u32 link = 0120000;
inline constexpr u32 socket = 0140000;
} // namespace mode

// 4.1.2, PN
struct DeviceNumber {
    Both32 high, low;
};

// 4.1.3, SL: a byte of flags, then components, each followed by its text.
struct Component {
    u8 flags;
    u8 length;
};

// The flags of a component, and of an NM entry (4.1.4).
namespace part {
inline constexpr u8 continues = 0x01;
inline constexpr u8 current = 0x02;
inline constexpr u8 parent = 0x04;
inline constexpr u8 root = 0x08;
inline constexpr u8 volume_root = 0x10;
} // namespace part

// 4.1.6, TF: a bit for each of these says whether it is recorded, in this order.
enum class Stamp : u8 { created, modified, accessed, changed, backed_up, expires, effective };

// Year 0 if the TF entry has no such stamp.
fs::DateTime find_stamp(const susp::Entry& entry, Stamp stamp);

} // namespace iso9660::rock_ridge
