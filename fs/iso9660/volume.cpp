#include "fs/iso9660/volume.h"

#include "fs/iso9660/dates.h"
#include "fs/iso9660/describe.h"
#include "fs/iso9660/directory.h"
#include "fs/iso9660/file.h"
#include "fs/iso9660/identifiers.h"
#include "fs/names.h"

namespace iso9660 {

Volume::Volume(const DescriptorSet& set, const Descriptor& descriptor)
    : medium_(set.medium), session_start_(set.session_start), descriptor_(descriptor) {
    write_field(label_, descriptor, descriptor.label);
    if (label_.empty() && set.primary)
        write_field(label_, *set.primary, set.primary->label);
}

StringView Volume::format() const {
    if (medium_.high_sierra)
        return "High Sierra";
    return descriptor_.type == DescriptorType::primary ? "ISO 9660" : "ISO 9660:1999";
}

fs::Node Volume::root() const {
    // The length and flags of the descriptor's copy of the record are often wrong.
    const ConstBytes header(&descriptor_.root.length, sizeof(RecordHeader));
    fs::Node node = node_for({header, 0, flag::directory});
    node.locator[locator::record] = node.locator[locator::data]; // its "." record
    return node;
}

fs::Node Volume::node_for(const Record& record) const {
    const RecordHeader& header = record.header();
    const u64 data = medium_.offset_of(u64{header.extent.value()} + header.attribute_blocks);
    const bool directory = record.has(flag::directory);
    const bool one_run = directory || (!record.has(flag::more_extents) && header.gap_blocks == 0);
    fs::Node node;
    node.kind = directory ? fs::Kind::directory : fs::Kind::file;
    node.hidden = record.has(flag::hidden);
    node.size = header.size.value();
    node.modified = recorded_time(medium_, header);
    node.identity = data;
    node.locator[locator::record] = record.position;
    node.locator[locator::data] = one_run ? data : 0;
    return node;
}

Result<bool> Volume::interpret(const Record& record, fs::Entry& entry) {
    fs::set_name(entry.name, without_full_stop(without_first_version(record.identifier())));
    return true;
}

Result<Box<fs::Directory>> Volume::list(const fs::Node& directory) {
    if (directory.kind != fs::Kind::directory)
        return not_a_directory;
    return Box<fs::Directory>(TRY(make_box<Directory>(*this, directory)));
}

Result<void> Volume::find(const fs::Node& directory, StringView name, fs::Entry& found) {
    if (directory.kind != fs::Kind::directory)
        return not_a_directory;
    Directory search(*this, directory);
    Vector<u64> likely;
    if (TRY(index_.narrow(*this, directory, name, likely)))
        search.keep_to(likely.span());
    return search.find(name, found);
}

Result<Ref<File>> Volume::open(const fs::Node& file) {
    return open_extents(*this, file);
}

Result<void> Volume::read_link(const fs::Node& /*link*/, fs::PathText& /*target*/) {
    return Error{Errc::invalid_argument, "not a symbolic link"};
}

Result<void> Volume::describe(const fs::Node& node, Writer& out) {
    return describe_node(medium_, node, out);
}

Result<void> Volume::describe(Writer& out) {
    if (!warning_.empty())
        print(out, "warning: {}\n", warning_);
    return describe_volume(medium_, session_start_, descriptor_, out);
}

} // namespace iso9660
