// Changes to the tree. The rule for their order: a cluster is ready on the disk before anything
// points at it, and nothing on the disk points at it any more when it is freed.
#include "fs/fat/audit.h"
#include "fs/fat/volume.h"

namespace fat {
namespace {

constexpr Error name_taken{Errc::already_exists, "that name already exists"};

} // namespace

Result<void> Volume::allow_changes() {
    TRY(medium_.health());
    if (!audited_) {
        soundness_ = audit(medium_, table_);
        audited_ = soundness_ || soundness_.error().code == Errc::damaged;
    }
    return soundness_;
}

Volume::OpenFile* Volume::open_file_at(const Place& place) {
    for (const Box<OpenFile>& file : open_files_)
        if (file->directory == place.folder->cluster() && file->slot == place.record.last())
            return file.get();
    return nullptr;
}

Result<void> Volume::allow_replacing(const Place& place) {
    if (place.record.is_directory())
        return is_a_directory;
    if (place.record.slot.has(attribute::read_only))
        return marked_read_only;
    if (open_file_at(place) != nullptr)
        return file_is_open;
    return {};
}

Result<void> Volume::require_empty(u32 directory) {
    Record record;
    if (u32 at = 0; TRY(TRY(folder_at(directory))->next(at, record)))
        return Error{Errc::in_use, "the directory is not empty"};
    for (const Box<OpenFile>& file : open_files_)
        if (file->directory == directory)
            return Error{Errc::in_use, "a file is being written in the directory"};
    return {};
}

// The audit has seen that ".." leads to the root.
Result<void> Volume::require_outside(u32 directory, u32 tree) {
    while (directory != medium_.root_cluster) {
        if (directory == tree)
            return Error{Errc::invalid_argument, "a directory cannot be moved into itself"};
        TRY(tasks::checkpoint());
        TRY(table_.check_range(directory));
        Slot up;
        TRY(medium_.read(medium_.start_of(directory) + dot_dot_slot * sizeof up, bytes_of(up)));
        directory = medium_.parent_in(up);
    }
    return {};
}

Result<void> Volume::retire_chain(u32 first) {
    retired_[retired_count_++] = first;
    return retired_count_ == Span(retired_).size() ? settle() : Result<void>{};
}

// Every change ends with this, or leaves it to sync().
Result<void> Volume::settle() {
    const Span<const u32> retired(retired_, replace(retired_count_, usize{0}));
    TRY(table_.sync());
    for (const u32 first : retired)
        TRY(table_.free_chain(first));
    return table_.sync();
}

Result<void> Volume::sync() {
    const Mutex::Hold hold(lock_);
    const bool may_have_changed = audited_ && soundness_; // else not even FSInfo is written
    return may_have_changed ? settle() : Result<void>{};
}

Result<fs::Node> Volume::make_directory(const fs::Node& parent, StringView name,
                                        const fs::DateTime& modified) {
    const Mutex::Hold hold(lock_);
    TRY(allow_changes());
    const Ref<Folder> folder = TRY(folder_of(parent));
    Record record;
    TRY(record.set_name(name));
    if (TRY(folder->find(name, record)))
        return name_taken;

    const u32 cluster = TRY(table_.allocate());
    record.slot = new_slot(attribute::directory, cluster, modified);
    Slot dots[] = {record.slot, record.slot};
    dots[0].name = Slot::dots(1);
    dots[1].name = Slot::dots(2);
    dots[1].set_cluster(medium_.as_parent(folder->cluster()));
    TRY(medium_.write_zeros(medium_.start_of(cluster), medium_.cluster_size));
    TRY(medium_.write(medium_.start_of(cluster), bytes_of(dots)));
    const Result<void> inserted = folder->insert(name, record);
    if (!inserted)
        TRY(retire_chain(cluster));
    TRY(settle());
    TRY(inserted);
    return node_for(folder->cluster(), record);
}

Result<void> Volume::remove(const fs::Node& node) {
    TRY(remove_soon(node));
    return sync();
}

Result<void> Volume::remove_soon(const fs::Node& node) {
    const Mutex::Hold hold(lock_);
    TRY(allow_changes());
    Place place;
    TRY(resolve(node, place));
    const u32 cluster = medium_.cluster_in(place.record.slot);
    TRY(place.record.is_directory() ? require_empty(cluster) : allow_replacing(place));
    TRY(place.folder->erase(place.record));
    if (place.record.is_directory()) {
        directories_removed_++;
        for (Ref<Folder>& folder : recent_folders_)
            if (folder && folder->cluster() == cluster)
                folder = {};
        // Without its ".", no Node from before can take the cluster for a directory.
        TRY(table_.sync());
        TRY(medium_.write_zeros(medium_.start_of(cluster), medium_.block_size));
    }
    return retire_chain(cluster);
}

// Two sectors cannot change at one stroke. The new name comes first, so no power cut loses both.
Result<void> Volume::rename(const fs::Node& node, const fs::Node& directory, StringView name) {
    const Mutex::Hold hold(lock_);
    TRY(allow_changes());
    Place from;
    TRY(resolve(node, from));
    if (open_file_at(from) != nullptr)
        return file_is_open;
    const Ref<Folder> to = TRY(folder_of(directory));
    const bool same_folder = to->cluster() == from.folder->cluster();
    Record record;
    if (TRY(to->find(name, record)) && !(same_folder && record.first == from.record.first))
        return name_taken;
    if (same_folder) {
        TRY(to->rename(from.record, name));
        return settle();
    }

    record = from.record;
    const u32 cluster = medium_.cluster_in(record.slot);
    Ref<Folder> moving;
    if (record.is_directory()) {
        TRY(require_outside(to->cluster(), cluster));
        moving = TRY(folder_at(cluster));
    }
    TRY(to->insert(name, record));
    if (moving) {
        Slot up = TRY(moving->read_slot(dot_dot_slot));
        up.set_cluster(medium_.as_parent(to->cluster()));
        TRY(moving->write_slot(dot_dot_slot, up));
    }
    TRY(from.folder->erase(from.record));
    return settle();
}

Result<void> Volume::set_details(const fs::Node& node) {
    const Mutex::Hold hold(lock_);
    TRY(allow_changes());
    Place place;
    TRY(resolve(node, place));
    Slot& slot = place.record.slot;
    slot.attributes =
        (slot.attributes & ~attribute::changeable) | (node.dos_attributes & attribute::changeable);
    set_modified(slot, node.modified);
    if (OpenFile* file = open_file_at(place))
        file->time_due = false;
    TRY(place.folder->write_slot(place.record.last(), slot));
    return settle();
}

} // namespace fat
