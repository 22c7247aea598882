// One directory tree of an ISO 9660 volume, as the standard alone defines it. Joliet and Rock
// Ridge are subclasses that read more out of each record.
#pragma once

#include "fs/iso9660/descriptors.h"
#include "fs/iso9660/name_index.h"
#include "fs/iso9660/records.h"
#include "fs/volume.h"

namespace iso9660 {

// What the words of fs::Node::locator hold.
namespace locator {
enum : usize {
    record,          // the offset of the node's (first) directory record
    data,            // the offset of its data, if that is one plain run of Node::size bytes; else 0
    directory_start, // the offset of the directory that holds the record,
    directory_size,  // and its size
};
} // namespace locator

using Warning = Text<191>;

class Volume : public fs::Volume {
public:
    // `descriptor` is the one whose tree is shown.
    Volume(const DescriptorSet& set, const Descriptor& descriptor);

    StringView label() const override { return label_; }
    StringView format() const override;
    u64 size() const override { return medium_.offset_of(descriptor_.blocks.value()); }
    StringView warning() const override { return warning_; }
    void set_warning(StringView text) { warning_.assign(text); }

    fs::Node root() const override;
    Result<Box<fs::Directory>> list(const fs::Node& directory) override;
    Result<void> find(const fs::Node& directory, StringView name, fs::Entry& found) override;
    Result<Ref<File>> open(const fs::Node& file) override;
    Result<void> read_link(const fs::Node& link, fs::PathText& target) override;
    Result<void> describe(const fs::Node& node, Writer& out) override;
    Result<void> describe(Writer& out) override;

    // Gives `entry` its name, and whatever else this tree knows beyond the record's fixed fields.
    // False hides the entry.
    virtual Result<bool> interpret(const Record& record, fs::Entry& entry);

    const Medium& medium() const { return medium_; }
    fs::Node node_for(const Record& record) const;

private:
    Medium medium_;
    NameIndex index_;
    u32 session_start_;
    Descriptor descriptor_;
    FieldText<sizeof(Descriptor::label)> label_;
    Warning warning_;
};

} // namespace iso9660
