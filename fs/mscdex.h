// The services of the MS-DOS CD-ROM Extensions, which DOS programs reach through INT 2Fh. Here they
// are typed functions. Where one fails, INT 2Fh sets the carry flag and puts dos_error() in AX.
#pragma once

#include "drivers/cdrom/cd_device.h"
#include "fs/iso9660/layout.h"
#include "kernel/lib/vector.h"

namespace mscdex {

// The value of AX.
enum class Function : u16 {
    installation = 0x1100,
    drive_count = 0x1500,
    device_list = 0x1501,
    copyright_file = 0x1502,
    abstract_file = 0x1503,
    bibliography_file = 0x1504,
    read_vtoc = 0x1505,
    debugging_on = 0x1506,
    debugging_off = 0x1507,
    absolute_read = 0x1508,
    absolute_write = 0x1509,
    reserved = 0x150A,
    drive_check = 0x150B,
    version = 0x150C,
    drive_letters = 0x150D,
    preference = 0x150E,
    directory_entry = 0x150F,
    send_request = 0x1510,
};

enum class DosError : u16 {
    invalid_function = 1,
    file_not_found = 2,
    path_not_found = 3,
    invalid_drive = 15,
    no_more_files = 18, // also "out of buffers"
    not_ready = 21,
};
DosError dos_error(const Error& error);

using DriveNumber = u16; // 0 is A:
inline constexpr u16 signature = 0xADAD;

// 1100h. A caller that has pushed DADAh finds the signature there instead.
struct Installation {
    u8 state; // AL
    u16 top_of_stack;
};
Installation check_installation(u16 top_of_stack);

// 1500h
struct DriveCount {
    u16 count = 0;
    DriveNumber first = 0;
};
DriveCount count_drives();

// 1501h and 150Dh. Both lists are in the order of the letters.
struct Unit {
    u8 subunit = 0;
    Ref<cdrom::CdDevice> device;
};
Result<Vector<Unit>> list_devices();
Result<Vector<u8>> list_drives();

// 1502h to 1504h: as recorded, without the padding, and filled up with zeros.
struct FileName {
    char text[38]{};
};
Result<FileName> copyright_file(DriveNumber drive);
Result<FileName> abstract_file(DriveNumber drive);
Result<FileName> bibliography_file(DriveNumber drive);

// 1505h: descriptor number `index` of the mounted session, byte for byte.
enum class VtocType : u16 { other = 0x00, standard = 0x01, terminator = 0xFF };
Result<VtocType> read_vtoc(DriveNumber drive, u16 index, u8 (&sector)[iso9660::sector_size]);

// 1506h and 1507h. While it is on, each call and its outcome go to the kernel log.
void set_debugging(bool on);

// 1508h: one READ LONG request.
Result<void> absolute_read(DriveNumber drive, u32 start, u16 count, Bytes out);

// 1509h, 150Ah, and 1511h to 15FFh are reserved: they fail as invalid functions.
Result<void> call_reserved(Function function);

// 150Bh. BX gets the signature in any case.
bool is_cd_drive(DriveNumber drive);

// 150Ch: the major number in the high byte, the minor in the low, both binary.
u16 version();

// 150Eh: the value of DX. It chooses the descriptor for 1502h to 1504h and 150Fh. A disc without a
// shift-Kanji descriptor is read through its primary one.
enum class Preference : u16 { primary = 0x0100, shift_kanji = 0x0201 };
Result<Preference> preference(DriveNumber drive);
Result<void> set_preference(DriveNumber drive, Preference wanted);

// 150Fh
enum class DiscFormat : u16 { high_sierra = 0, iso9660 = 1 };

// A directory record in one layout for both formats.
struct CanonicalEntry {
    u8 attribute_blocks;
    Le32 extent;
    Le16 block_size;
    Le32 size;
    iso9660::ShortDate recorded; // High Sierra has no zone: 0
    u8 flags;
    u8 unit_blocks;
    u8 gap_blocks;
    Le16 volume_number;
    u8 name_length;
    u8 name[38];  // without its version, and ending in a zero
    Le16 version; // 1 if none is recorded
    u8 system_use_length;
    u8 system_use[220];
};
static_assert(sizeof(CanonicalEntry) == 285 && offsetof(CanonicalEntry, flags) == 0x12);
static_assert(offsetof(CanonicalEntry, name) == 0x18 && offsetof(CanonicalEntry, version) == 0x3E);

struct DirectoryEntry {
    DiscFormat format{};
    u8 record[255]{};
    CanonicalEntry canonical{};

    ConstBytes direct() const { return {record, record[0]}; }
};

// `path` starts from the root and is in the disc's own bytes. Case and ";1" do not matter.
Result<DirectoryEntry> directory_entry(DriveNumber drive, StringView path);

// 1510h: fills in the subunit, and returns once the request is done. What the driver made of it is
// in its status word; an Error means a wrong drive, or Ctrl-C.
Result<void> send_request(DriveNumber drive, RequestHeader& request);

} // namespace mscdex
