#include "fs/fat/volume.h"

#include "fs/names.h"

namespace fat {
namespace {

// What a Node's locator holds.
enum Locator : u8 { is_entry, parent_cluster, first_slot, fingerprint };

constexpr Error not_found{Errc::not_found, "no such file or directory"};

} // namespace

// It holds only a position, so entries may come and go while it is open.
class Volume::Listing final : public fs::Directory {
public:
    Listing(Volume& volume, const fs::Node& node, u32 cluster)
        : volume_(&volume), node_(node), cluster_(cluster),
          removals_seen_(volume.directories_removed_) {}

    Result<bool> next(fs::Entry& entry) override {
        if (ended_)
            return false;
        const Mutex::Hold hold(volume_->lock_);
        entry.name.clear();
        ended_ = true;
        if (removals_seen_ != volume_->directories_removed_)
            cluster_ = TRY(volume_->folder_of(node_))->cluster();
        removals_seen_ = volume_->directories_removed_;
        Record record;
        if (!TRY(TRY(volume_->folder_at(cluster_))->next(at_, record)))
            return false;
        ended_ = false;
        entry.node = volume_->node_for(cluster_, record);
        record.get_name(entry.name);
        return true;
    }

private:
    Ref<Volume> volume_;
    fs::Node node_;
    u32 cluster_;
    u32 removals_seen_;
    u32 at_ = 0;
    bool ended_ = false;
};

Result<void> Volume::start() {
    TRY(table_.check_signature());
    if (medium_.info_start != 0) {
        InfoSector info;
        TRY(medium_.read(medium_.info_start, bytes_of(info)));
        if (!info.is_valid())
            medium_.info_start = 0;
    }
    const Ref<Folder> top = TRY(folder_at(medium_.root_cluster));
    for (u32 at = 0; at < top->capacity() && label_.empty(); at++) {
        Slot slot = TRY(top->read_slot(at));
        if (slot.is_end())
            break;
        if (slot.is_label()) {
            Text<3 * sizeof slot.name> raw;
            write_padded(raw, bytes_of(slot.name));
            fs::write_safe(label_, raw);
        }
    }
    return {};
}

StringView Volume::format() const {
    return medium_.bits == 12 ? "FAT12" : medium_.bits == 16 ? "FAT16" : "FAT32";
}

fs::Node Volume::root() const {
    return {.kind = fs::Kind::directory,
            .dos_attributes = attribute::directory,
            .identity = medium_.root_cluster};
}

bool Volume::is_root(const fs::Node& node) {
    return node.locator[is_entry] == 0;
}

u32 Volume::slot_of(const fs::Node& node) {
    return static_cast<u32>(node.locator[first_slot]);
}

fs::Node Volume::node_for(u32 directory, const Record& record) const {
    const Slot& slot = record.slot;
    return {.kind = record.is_directory() ? fs::Kind::directory : fs::Kind::file,
            .hidden = slot.has(attribute::hidden),
            .dos_attributes = slot.attributes,
            .size = record.is_directory() ? 0 : u32{slot.size},
            .modified = decode_time(slot.date, slot.time),
            .identity = medium_.cluster_in(slot),
            .locator = {1, directory, record.first, record.fingerprint()}};
}

Result<Ref<Folder>> Volume::folder_at(u32 cluster) {
    const Span<Ref<Folder>> recent(recent_folders_);
    usize at = 0;
    while (at < recent.size() - 1 && !(recent[at] && recent[at]->cluster() == cluster))
        at++;
    Ref<Folder> folder = recent[at];
    if (!folder || folder->cluster() != cluster) {
        folder = TRY(make_ref<Folder>(medium_, table_, cluster));
        TRY(folder->load());
    }
    for (; at > 0; at--)
        recent[at] = recent[at - 1];
    return recent[0] = folder;
}

Result<void> Volume::resolve(const fs::Node& node, Place& place) {
    if (is_root(node))
        return Error{Errc::invalid_argument, "is the root directory"};
    const auto parent = static_cast<u32>(node.locator[parent_cluster]);
    // Not through the cache, which must not keep a picture of a directory that has been removed.
    if (directories_removed_ != 0 && parent != medium_.root_cluster) {
        Slot own;
        TRY(medium_.read(medium_.start_of(parent), bytes_of(own)));
        if (!own.is_dots(1) || medium_.cluster_in(own) != parent)
            return not_found;
    }
    place.folder = TRY(folder_at(parent));
    auto at = static_cast<u32>(node.locator[first_slot]);
    if (!TRY(place.folder->next(at, place.record)) ||
        place.record.first != node.locator[first_slot] ||
        place.record.fingerprint() != node.locator[fingerprint])
        return not_found;
    return {};
}

Result<Ref<Folder>> Volume::folder_of(const fs::Node& directory) {
    if (directory.kind != fs::Kind::directory)
        return Error{Errc::not_a_directory, "not a directory"};
    if (is_root(directory))
        return folder_at(medium_.root_cluster);
    Place place;
    TRY(resolve(directory, place));
    const u32 cluster = medium_.cluster_in(place.record.slot);
    TRY(table_.check_range(cluster));
    return folder_at(cluster);
}

Result<Box<fs::Directory>> Volume::list(const fs::Node& directory) {
    const Mutex::Hold hold(lock_);
    const u32 cluster = TRY(folder_of(directory))->cluster();
    return Box<fs::Directory>(TRY(make_box<Listing>(*this, directory, cluster)));
}

Result<void> Volume::find(const fs::Node& directory, StringView name, fs::Entry& found) {
    const Mutex::Hold hold(lock_);
    const Ref<Folder> folder = TRY(folder_of(directory));
    Record record;
    if (!TRY(folder->find(name, record)) &&
        !(name.ends_with(";1") && TRY(folder->find(name.substr(0, name.rfind(';')), record))))
        return not_found;
    found.node = node_for(folder->cluster(), record);
    record.get_name(found.name);
    return {};
}

Result<void> Volume::read_link(const fs::Node& /*link*/, fs::PathText& /*target*/) {
    return Error{Errc::invalid_argument, "not a symbolic link"};
}

Result<u64> Volume::free_bytes() {
    const Mutex::Hold hold(lock_);
    return u64{TRY(table_.free_clusters())} * medium_.cluster_size;
}

Result<void> Volume::recorded_short_name(const fs::Node& node, Writer& out) {
    if (is_root(node))
        return {};
    fs::Name name;
    {
        const Mutex::Hold hold(lock_);
        Place place;
        TRY(resolve(node, place));
        place.record.get_short_name(name);
    }
    out.write(name); // without the lock, since `out` may be a file on this volume
    return {};
}

Result<void> Volume::describe(const fs::Node& node, Writer& out) {
    if (!is_root(node)) {
        out.write("short name: ");
        TRY(recorded_short_name(node, out));
        out.put('\n');
    }
    out.write("attributes: ");
    const StringView letters = "RHSVDA";
    for (usize bit = 0; bit < letters.size(); bit++)
        out.put((node.dos_attributes >> bit & 1) != 0 ? letters[bit] : '-');
    print(out, "\nfirst cluster: {}\n", node.identity);
    return {};
}

Result<void> Volume::describe(Writer& out) {
    print(out, "format: {}\nlabel: {}\nsize: {} bytes\n", format(), label_, size());
    print(out, "clusters: {} of {} bytes, from byte {}\n", medium_.cluster_count,
          medium_.cluster_size, medium_.data_start);
    print(out, "FATs in use: {} of {} bytes, from byte {}\n", medium_.table_copies,
          medium_.table_size, medium_.table_start);
    if (medium_.root_cluster == 0)
        print(out, "root: {} slots, from byte {}\n", medium_.root_slots, medium_.root_start);
    else
        print(out, "root: from cluster {}\n", medium_.root_cluster);
    print(out, "free: {} bytes\n", TRY(free_bytes()));
    const Result<void> allowed = [&] {
        const Mutex::Hold hold(lock_);
        return allow_changes();
    }();
    if (!allowed)
        print(out, "read-only: {}\n", allowed.error());
    return {};
}

} // namespace fat
