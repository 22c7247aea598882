#include "fs/iso9660/foreign.h"

#include "fs/iso9660/layout.h"
#include "fs/walk.h"

namespace iso9660 {
namespace {

struct Signature {
    u32 sector;
    u32 sectors; // how many to try, from that one on
    u32 offset;
    const char* text;
    const char* cause;
};

constexpr const char* udf_only = "UDF-only disc: it has no ISO 9660 file system";
constexpr const char* apple_only = "Apple HFS disc: it has no ISO 9660 file system";

constexpr Signature signatures[] = {
    {system_area_sectors, 8, 1, "NSR0", udf_only}, // ECMA-167 3/9.1
    {system_area_sectors, 1, 1, "BEA01", udf_only},
    {system_area_sectors, 1, 1, "CD-I ", "CD-i disc: it has no ISO 9660 file system"},
    {0, 1, 512, "PM", apple_only}, // a partition map
    {0, 1, 1024, "BD", apple_only},
    {0, 1, 1024, "H+", apple_only},
};

} // namespace

Error name_foreign_format(fs::Disc& disc, u32 session_start) {
    for (const Signature& signature : signatures) {
        const StringView text = signature.text;
        u8 storage[8];
        const Bytes found = Bytes(storage).first(text.size());
        const u64 first = u64{session_start} + signature.sector;
        for (u64 at = first; at < min<u64>(first + signature.sectors, disc.sector_count()); at++) {
            const Result<void> read = disc.read(at * sector_size + signature.offset, found);
            if (!read && fs::ends_walk(read.error()))
                return read.error();
            if (read && StringView(found) == text)
                return {Errc::unknown_format, signature.cause};
        }
    }
    if (u64{session_start} + system_area_sectors >= disc.sector_count())
        return {Errc::unknown_format,
                "no file system: the disc is blank or truncated, with only {} sectors",
                disc.sector_count()};
    return {Errc::unknown_format,
            "no file system: sector {} is blank or is not an ISO 9660 volume descriptor",
            session_start + system_area_sectors};
}

} // namespace iso9660
