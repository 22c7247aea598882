#include "fs/iso9660/high_sierra.h"

#include "kernel/lib/string_view.h"

namespace iso9660::high_sierra {
namespace {

using Date = u8[sizeof(LongDate::digits)];

struct RecordedDescriptor {
    Both32 own_block;
    u8 common[offsetof(Descriptor, path_table_little)]; // as in ISO 9660, from the type on
    Le32 path_table_little[4];
    Be32 path_table_big[4];
    u8 root_and_names[offsetof(Descriptor, copyright_file) - offsetof(Descriptor, root)];
    u8 copyright_file[32];
    u8 abstract_file[32];
    Date created, modified, expires, effective;
    u8 structure_version;
};
static_assert(offsetof(RecordedDescriptor, root_and_names) == 180);

struct RecordedPath {
    Le32 extent;
    u8 attribute_blocks;
    u8 identifier_length;
    Le16 parent;
};

} // namespace

bool translate(Descriptor& descriptor) {
    const Bytes sector = bytes_of(descriptor);
    constexpr usize standard =
        offsetof(RecordedDescriptor, common) + offsetof(Descriptor, standard);
    if (StringView(descriptor.standard) == "CD001" ||
        !StringView(sector.subspan(standard)).starts_with("CDROM"))
        return false;

    const RecordedDescriptor old = view_as<RecordedDescriptor>(sector);
    fill_bytes(sector, 0);
    copy_bytes(sector, old.common);
    descriptor.path_table_little[0] = old.path_table_little[0];
    descriptor.path_table_big[0] = old.path_table_big[0];
    copy_bytes(sector.subspan(offsetof(Descriptor, root)), old.root_and_names);
    copy_bytes(descriptor.copyright_file, old.copyright_file);
    copy_bytes(descriptor.abstract_file, old.abstract_file);
    copy_bytes(bytes_of(descriptor.created), old.created);
    copy_bytes(bytes_of(descriptor.modified), old.modified);
    copy_bytes(bytes_of(descriptor.expires), old.expires);
    copy_bytes(bytes_of(descriptor.effective), old.effective);
    descriptor.structure_version = old.structure_version;
    return true;
}

PathTableRecord translate(const PathTableRecord& recorded) {
    const auto& old = view_as<RecordedPath>({&recorded.identifier_length, sizeof recorded});
    return {old.identifier_length, old.attribute_blocks, old.extent, old.parent};
}

} // namespace iso9660::high_sierra
