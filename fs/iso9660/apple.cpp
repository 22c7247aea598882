#include "fs/iso9660/apple.h"

#include "fs/iso9660/susp.h"
#include "fs/names.h"

namespace iso9660::apple {
namespace {

// In an "AA" entry, the place of the version says which of these follows.
constexpr u8 prodos_kind = 1;
constexpr u8 hfs_kind = 2;

struct ProDos {
    u8 type;
    Le16 auxiliary_type;
};

struct Hfs {
    u8 type[4];
    u8 creator[4];
};

// The older form has no length. Kinds 2 to 6 all start with a type and a creator.
struct OldEntry {
    Be16 tag;
    u8 kind;
    Hfs hfs;
};
constexpr u8 last_old_hfs_kind = 6;

void describe(const Hfs& hfs, Writer& out) {
    out.write("Apple: type '");
    fs::write_safe(out, StringView(hfs.type));
    out.write("', creator '");
    fs::write_safe(out, StringView(hfs.creator));
    out.write("'\n");
}

} // namespace

void describe(const Medium& medium, const Record& record, Writer& out) {
    if (record.system_use().size() >= sizeof(OldEntry)) {
        const auto& old = view_as<OldEntry>(record.system_use());
        if (old.tag == susp::tag("BA") && old.kind >= hfs_kind && old.kind <= last_old_hfs_kind)
            return describe(old.hfs, out);
    }
    susp::Reader reader(medium, record, 0);
    susp::Entry entry;
    // Without Rock Ridge the area may hold anything, so a fault in it is no error.
    for (Result<bool> more = reader.next(entry); more && *more; more = reader.next(entry)) {
        if (entry.tag != susp::tag("AA"))
            continue;
        if (const auto* hfs = entry.as<Hfs>(); hfs != nullptr && entry.version == hfs_kind)
            describe(*hfs, out);
        if (const auto* dos = entry.as<ProDos>(); dos != nullptr && entry.version == prodos_kind)
            print(out, "Apple: ProDOS type {:02X}h, auxiliary type {:04X}h\n", dos->type,
                  dos->auxiliary_type);
    }
}

} // namespace iso9660::apple
