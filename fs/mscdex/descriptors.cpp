#include "fs/mscdex/descriptors.h"

#include "fs/iso9660/high_sierra.h"
#include "fs/mscdex/call.h"

namespace mscdex {
namespace {

using iso9660::Descriptor;
using iso9660::DescriptorType;
using NameField = u8[sizeof(Descriptor::copyright_file)];

Result<FileName> file_name(Function function, DriveNumber drive, NameField Descriptor::*field) {
    return serve(function, drive, [&](fs::CdDrive& cd) -> Result<FileName> {
        Preferred preferred;
        TRY(read_preferred(cd, preferred));
        const StringView padded(preferred.descriptor.*field);
        FileName name;
        copy_bytes(bytes_of(name), padded.substr(0, padded.find('\0')).trimmed().bytes());
        return name;
    });
}

VtocType type_of(ConstBytes sector) {
    Descriptor descriptor = view_as<Descriptor>(sector);
    if (!iso9660::high_sierra::translate(descriptor) && StringView(descriptor.standard) != "CD001")
        return VtocType::other;
    if (descriptor.type == DescriptorType::primary)
        return VtocType::standard;
    return descriptor.type == DescriptorType::terminator ? VtocType::terminator : VtocType::other;
}

} // namespace

bool Preferred::is_kanji() const {
    constexpr u8 unregistered_escapes = 0x01; // ECMA-119 8.5.3
    return descriptor.type == DescriptorType::supplementary &&
           (descriptor.flags & unregistered_escapes) != 0 &&
           StringView(descriptor.escapes).starts_with("$+:");
}

Result<void> read_preferred(fs::CdDrive& drive, Preferred& found) {
    const Ref<fs::Disc> disc = TRY(drive.disc());
    TRY(iso9660::read_descriptors(disc, drive.session_start(), found.set));
    iso9660::DescriptorReader reader(*found.set.medium.disc, found.set.session_start);
    while (drive.prefers_kanji && TRY(reader.next(found.descriptor)))
        if (found.is_kanji())
            return {};
    if (!found.set.primary)
        return Error{Errc::damaged, "no primary volume descriptor"};
    found.descriptor = *found.set.primary;
    return {};
}

Result<FileName> copyright_file(DriveNumber drive) {
    return file_name(Function::copyright_file, drive, &Descriptor::copyright_file);
}

Result<FileName> abstract_file(DriveNumber drive) {
    return file_name(Function::abstract_file, drive, &Descriptor::abstract_file);
}

Result<FileName> bibliography_file(DriveNumber drive) {
    return file_name(Function::bibliography_file, drive, &Descriptor::bibliography_file);
}

Result<VtocType> read_vtoc(DriveNumber drive, u16 index, u8 (&sector)[iso9660::sector_size]) {
    return serve(Function::read_vtoc, drive, [&](fs::CdDrive& cd) -> Result<VtocType> {
        const Ref<fs::Disc> disc = TRY(cd.disc());
        const u64 place = u64{cd.session_start()} + iso9660::system_area_sectors + index;
        if (place >= disc->sector_count())
            return Error{Errc::unreadable, "the disc has only {} sectors", disc->sector_count()};
        TRY(disc->read(place * sizeof sector, sector));
        return type_of(sector);
    });
}

Result<Preference> preference(DriveNumber drive) {
    return serve(Function::preference, drive, [](const fs::CdDrive& cd) -> Result<Preference> {
        return cd.prefers_kanji ? Preference::shift_kanji : Preference::primary;
    });
}

Result<void> set_preference(DriveNumber drive, Preference wanted) {
    return serve(Function::preference, drive, [&](fs::CdDrive& cd) -> Result<void> {
        if (wanted != Preference::primary && wanted != Preference::shift_kanji)
            return Error{Errc::unsupported,
                         "the preferences are 0100h (primary) and 0201h (shift-Kanji)"};
        cd.prefers_kanji = wanted == Preference::shift_kanji;
        return {};
    });
}

} // namespace mscdex
