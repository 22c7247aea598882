// Open files. A new one is only a chain of clusters until its first commit gives it an entry, so
// neither a failure nor a power cut can leave part of it under its name.
#include "fs/fat/volume.h"
#include "kernel/trace.h"

namespace fat {
namespace {

constexpr Error too_large{Errc::over_limit, "FAT cannot hold a file of 4 GiB or more"};

} // namespace

class Volume::Handle final : public File {
public:
    Handle(Volume& volume, bool for_writing) : volume_(&volume), for_writing_(for_writing) {}

    ~Handle() override {
        if (file_ == nullptr)
            return;
        const Mutex::Hold hold(volume_->lock_);
        // There is nobody to tell of a failure here, and it can only leak clusters.
        if (for_writing_)
            (void)(file_->is_named() ? update_entry() : file_->chain.shrink_to_hold(0));
        if (--file_->handles != 0)
            return;
        Vector<Box<OpenFile>>& all = volume_->open_files_;
        Box<OpenFile> last = moved(all.back());
        all.pop_back();
        for (Box<OpenFile>& each : all)
            if (each.get() == file_)
                each = Box<OpenFile>(last.release());
    }

    void attach(OpenFile& file) {
        file_ = &file;
        file.handles++;
    }
    Result<void> attach_new(Box<OpenFile> file) {
        TRY(volume_->open_files_.push_back(moved(file)));
        attach(*volume_->open_files_.back());
        return {};
    }
    Result<void> plan_entry(StringView name, const fs::DateTime& modified) {
        modified_ = modified;
        TRY(name_.resize(name.size()));
        copy_bytes(name_.span(), name.bytes());
        return {};
    }

    u64 size() const override { return file_->size; }

    Result<usize> read_at(u64 offset, Bytes out) override {
        const Mutex::Hold hold(volume_->lock_);
        if (offset >= file_->size)
            return 0;
        out = out.first(min<u64>(out.size(), file_->size - offset));
        trace::record(trace::Point::file_read, offset, out.size());
        TRY(file_->chain.read(offset, out));
        return out.size();
    }

    Result<void> write_at(u64 offset, ConstBytes bytes) override {
        const Mutex::Hold hold(volume_->lock_);
        TRY(allow_size(min(offset, max_file_size + 1) + bytes.size()));
        if (bytes.empty())
            return {};
        const auto end = static_cast<u32>(offset + bytes.size());
        TRY(extend(offset, end));
        // A sector that is new to the file need not be read just to keep what lies behind its end.
        const u32 sector_size = volume_->medium_.sector_size;
        if (const u32 last = end - end % sector_size; last != end && last >= file_->size)
            TRY(file_->chain.write_zeros(last, sector_size));
        TRY(file_->chain.write(offset, bytes));
        file_->size = max(file_->size, end);
        return {};
    }

    Result<void> resize(u64 size) override {
        const Mutex::Hold hold(volume_->lock_);
        TRY(allow_size(size));
        if (size >= file_->size)
            return extend(size, size);
        file_->size = size;
        file_->changed = file_->time_due = true;
        return file_->is_named() ? update_entry() : file_->chain.shrink_to_hold(size);
    }

    Result<void> commit() override {
        if (!for_writing_)
            return {};
        TRY(commit_soon());
        return volume_->sync();
    }

    Result<void> commit_soon() {
        const Mutex::Hold hold(volume_->lock_);
        return file_->is_named() ? update_entry() : make_entry();
    }

private:
    Result<void> allow_size(u64 size) const {
        if (!for_writing_)
            return Error{Errc::write_protected, "the file is open for reading only"};
        if (size > max_file_size)
            return too_large;
        return {};
    }

    // Makes room up to `end`, and fills any gap before `gap_end` with zeros.
    Result<void> extend(u32 gap_end, u32 end) {
        TRY(file_->chain.grow_to_hold(end));
        file_->changed = file_->time_due = true;
        while (file_->size < gap_end) {
            const u32 count = min(gap_end - file_->size, MiB);
            TRY(file_->chain.write_zeros(file_->size, count));
            file_->size += count;
            if (file_->size < gap_end)
                TRY(tasks::checkpoint());
        }
        return {};
    }

    void point_at_contents(Slot& slot) const {
        slot.set_cluster(file_->size == 0 ? 0 : file_->chain.first());
        slot.size = file_->size;
        slot.attributes |= attribute::archive;
    }

    Result<void> update_entry() {
        if (!file_->changed)
            return {};
        const Ref<Folder> folder = TRY(volume_->folder_at(file_->directory));
        Slot slot = TRY(folder->read_slot(file_->slot));
        if (file_->time_due)
            set_modified(slot, {});
        point_at_contents(slot);
        TRY(file_->chain.publish());
        TRY(folder->write_slot(file_->slot, slot));
        TRY(volume_->table_.sync());
        file_->changed = file_->time_due = false;
        return file_->chain.shrink_to_hold(file_->size);
    }

    Result<void> make_entry() {
        const StringView name{ConstBytes(name_.span())};
        TRY(file_->chain.shrink_to_hold(file_->size));
        Place place;
        place.folder = TRY(volume_->folder_at(file_->directory));
        Slot& slot = place.record.slot;
        u32 old_contents = 0;
        if (TRY(place.folder->find(name, place.record))) {
            TRY(volume_->allow_replacing(place));
            old_contents = volume_->medium_.cluster_in(slot);
            set_modified(slot, modified_);
            point_at_contents(slot);
            TRY(place.folder->overwrite(place.record, name));
        } else {
            slot = new_slot(0, 0, modified_);
            point_at_contents(slot);
            TRY(place.folder->insert(name, place.record));
        }
        file_->slot = place.record.last();
        file_->changed = file_->time_due = false;
        TRY(file_->chain.publish());
        return volume_->retire_chain(old_contents);
    }

    Ref<Volume> volume_;
    const bool for_writing_;
    OpenFile* file_ = nullptr;
    Vector<u8> name_; // these two are for the first commit of a new file
    fs::DateTime modified_;
};

Result<Ref<File>> Volume::open_handle(const fs::Node& file, bool for_writing) {
    if (file.kind == fs::Kind::directory)
        return is_a_directory;
    const Ref<Handle> handle = TRY(make_ref<Handle>(*this, for_writing));
    const Mutex::Hold hold(lock_);
    Place place;
    TRY(resolve(file, place));
    if (for_writing) {
        TRY(allow_changes());
        if (place.record.slot.has(attribute::read_only))
            return marked_read_only;
    }
    if (OpenFile* shared = open_file_at(place)) {
        handle->attach(*shared);
        return Ref<File>(handle);
    }
    Box<OpenFile> opened = TRY(make_box<OpenFile>(medium_, table_));
    opened->size = place.record.slot.size;
    opened->directory = place.folder->cluster();
    opened->slot = place.record.last();
    TRY(opened->chain.load(medium_.cluster_in(place.record.slot), opened->size));
    TRY(handle->attach_new(moved(opened)));
    return Ref<File>(handle);
}

Result<Ref<File>> Volume::open(const fs::Node& file) {
    return open_handle(file, false);
}

Result<Ref<File>> Volume::open_for_update(const fs::Node& file) {
    return open_handle(file, true);
}

Result<Ref<File>> Volume::create(const fs::Node& directory, StringView name, u64 expected_size,
                                 const fs::DateTime& modified) {
    const Ref<Handle> handle = TRY(make_ref<Handle>(*this, true));
    const Mutex::Hold hold(lock_);
    TRY(allow_changes());
    Place place;
    TRY(place.record.set_name(name));
    place.folder = TRY(folder_of(directory));
    if (TRY(place.folder->find(name, place.record)))
        TRY(allow_replacing(place));
    if (expected_size > max_file_size)
        return too_large;
    if (medium_.clusters_for(expected_size) > TRY(table_.free_clusters()))
        return disk_full;
    TRY(handle->plan_entry(name, modified));
    Box<OpenFile> opened = TRY(make_box<OpenFile>(medium_, table_));
    opened->directory = place.folder->cluster();
    TRY(handle->attach_new(moved(opened)));
    return Ref<File>(handle);
}

Result<void> Volume::commit_soon(File& created_here) {
    return static_cast<Handle&>(created_here).commit_soon();
}

} // namespace fat
