// CD-ROM XA: fourteen bytes at the start of a record's system use area say what kind of sectors
// hold the file.
#pragma once

#include "fs/iso9660/layout.h"
#include "kernel/lib/format.h"

namespace iso9660::xa {

struct Record {
    Be16 group, user;
    Be16 attributes;
    u8 signature[2];
    u8 file_number;
    u8 reserved[5];
};
static_assert(sizeof(Record) == 14);

// Null if there is none.
inline const Record* find(ConstBytes system_use) {
    if (system_use.size() < sizeof(Record))
        return nullptr;
    const auto& record = view_as<Record>(system_use);
    // The zeros tell it from a Rock Ridge name that has "XA" in the same place.
    const bool present = record.signature[0] == 'X' && record.signature[1] == 'A' &&
                         record.reserved[0] == 0 && record.reserved[1] == 0;
    return present ? &record : nullptr;
}

void describe(const Record& record, Writer& out);

} // namespace iso9660::xa
