// Rock Ridge: POSIX names, modes, links and deep directories, recorded in the system use areas of
// the primary tree.
#pragma once

#include "fs/iso9660/rock_ridge_layout.h"
#include "fs/iso9660/volume.h"

namespace iso9660::rock_ridge {

// What the root directory shows of Rock Ridge.
struct Presence {
    bool present = false;
    bool has_names = false; // macOS records modes here, and leaves names to Joliet
    u8 skip = 0;
};

Result<Presence> detect(iso9660::Volume& primary);

class Volume final : public iso9660::Volume {
public:
    Volume(const DescriptorSet& set, u8 skip) : iso9660::Volume(set, *set.primary), skip_(skip) {}

    StringView format() const override { return "ISO 9660 + Rock Ridge"; }
    Result<bool> interpret(const Record& record, fs::Entry& entry) override;
    Result<Ref<File>> open(const fs::Node& file) override;
    Result<void> read_link(const fs::Node& link, fs::PathText& target) override;
    Result<void> describe(const fs::Node& node, Writer& out) override;
    using iso9660::Volume::describe;

private:
    susp::Reader entries_of(const Record& record) const;
    Result<void> follow_child_link(u32 block, fs::Node& node) const;
    Result<bool> holds_only_relocated(const fs::Node& directory) const;

    u8 skip_;
};

} // namespace iso9660::rock_ridge
