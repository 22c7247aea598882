// A mounted FAT volume. volume.cpp reads it, volume_changes.cpp changes its tree, and file.cpp has
// its open files. Every public call holds the one lock from start to end.
#pragma once

#include "fs/fat/chain.h"
#include "fs/fat/folder.h"
#include "kernel/mutex.h"

namespace fat {

inline constexpr Error file_is_open{Errc::in_use, "the file is open"};
inline constexpr Error is_a_directory{Errc::is_a_directory, "is a directory"};
inline constexpr Error marked_read_only{Errc::write_protected, "the file is marked read-only"};

class Volume final : public fs::Volume, public fs::WritableVolume {
public:
    Volume(Ref<fs::Disk> disk, const Geometry& geometry) : medium_(moved(disk), geometry) {}
    Result<void> start();

    StringView label() const override { return label_; }
    StringView format() const override;
    u64 size() const override { return medium_.size; }
    fs::WritableVolume* writable() override { return this; }
    fs::Node root() const override;
    Result<Box<fs::Directory>> list(const fs::Node& directory) override;
    Result<void> find(const fs::Node& directory, StringView name, fs::Entry& found) override;
    Result<Ref<File>> open(const fs::Node& file) override;
    Result<void> read_link(const fs::Node& link, fs::PathText& target) override;
    Result<void> recorded_short_name(const fs::Node& node, Writer& out) override;
    Result<void> describe(const fs::Node& node, Writer& out) override;
    Result<void> describe(Writer& out) override;

    Result<Ref<File>> create(const fs::Node& directory, StringView name, u64 expected_size,
                             const fs::DateTime& modified) override;
    Result<Ref<File>> open_for_update(const fs::Node& file) override;
    Result<fs::Node> make_directory(const fs::Node& parent, StringView name,
                                    const fs::DateTime& modified) override;
    Result<void> remove(const fs::Node& node) override;
    Result<void> rename(const fs::Node& node, const fs::Node& directory, StringView name) override;
    Result<void> set_details(const fs::Node& node) override;
    Result<u64> free_bytes() override;
    Result<void> commit_soon(File& created_here) override;
    Result<void> remove_soon(const fs::Node& node) override;
    Result<void> sync() override;

    const Geometry& geometry() const { return medium_; }
    // Where an entry stands in its directory, for as long as it exists.
    static u32 slot_of(const fs::Node& node);

private:
    class Listing;
    class Handle;

    // An entry as it is on the disk now.
    struct Place {
        Ref<Folder> folder;
        Record record;
    };

    // What all the handles on one file share.
    struct OpenFile {
        static constexpr u32 no_slot = ~0U;

        OpenFile(Medium& medium, Table& table) : chain(medium, table) {}
        bool is_named() const { return slot != no_slot; }

        Chain chain;
        u32 size = 0;
        u32 directory = 0;
        u32 slot = no_slot;
        u32 handles = 0;
        bool changed = false;  // since the last commit
        bool time_due = false; // the next commit sets the time
    };

    static bool is_root(const fs::Node& node);
    fs::Node node_for(u32 directory, const Record& record) const;
    Result<Ref<Folder>> folder_at(u32 cluster);
    Result<Ref<Folder>> folder_of(const fs::Node& directory);
    // Fails if the entry has gone since the Node was made.
    Result<void> resolve(const fs::Node& node, Place& place);

    Result<void> allow_changes();
    OpenFile* open_file_at(const Place& place);
    Result<void> allow_replacing(const Place& place);
    Result<void> require_empty(u32 directory);
    Result<void> require_outside(u32 directory, u32 tree);
    Result<void> retire_chain(u32 first);
    Result<void> settle();
    Result<Ref<File>> open_handle(const fs::Node& file, bool for_writing);

    Mutex lock_;
    Medium medium_;
    Table table_{medium_};
    Ref<Folder> recent_folders_[12]; // the latest first
    Vector<Box<OpenFile>> open_files_;
    u32 retired_[256]{}; // chains that no entry names any more, though one on the disk still may
    usize retired_count_ = 0;
    u32 directories_removed_ = 0;
    bool audited_ = false;
    Result<void> soundness_;
    Text<99> label_;
};

} // namespace fat
