// Opening, deleting and renaming, as both handles and file control blocks need them.
#pragma once

#include "dos/files/files.h"

namespace dos {

// In the terms of function 6Ch.
struct Opening {
    enum IfExists : u8 { refuse, open, replace };
    enum Outcome : u8 { opened = 1, created, replaced };

    OpenFile::Access access = OpenFile::both;
    IfExists if_exists = open;
    bool may_create = false;
    u8 attributes = 0; // of a file that is created or replaced
    Outcome outcome = opened;
};

Result<Box<OpenFile>> open_file(Files& files, StringView dos_path, Opening& how);
Result<void> delete_file(Files& files, const TruePath& path);
Result<void> rename_entry(Files& files, const TruePath& from, const TruePath& to);
// Access is denied on a volume that cannot be changed.
Result<fs::WritableVolume*> volume_to_change(const fs::Location& place);

} // namespace dos
