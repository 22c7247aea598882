#include "dos/files/by_name.h"

namespace dos {
namespace {

// The first commit gives the file its name at once, which is what DOS does.
Result<void> make_empty_file(Files& files, const TruePath& path, fs::Location& place) {
    TRY(files.names.locate_directory(path.parent(), place));
    fs::WritableVolume* volume = TRY(volume_to_change(place));
    TRY(TRY(volume->create(place.entry.node, to_native(path.last_name()), 0, {}))->commit());
    return files.names.locate(path, place);
}

Result<Opening::Outcome> find_or_create(Files& files, const TruePath& path, const Opening& how,
                                        fs::Location& place) {
    const Result<void> located = files.names.locate(path, place);
    if (how.may_create && to_dos_error(located.error()) == DosError::file_not_found) {
        TRY(make_empty_file(files, path, place));
        return Opening::created;
    }
    TRY(located);
    if (how.if_exists == Opening::refuse)
        return refusal(DosError::file_exists);
    return how.if_exists == Opening::open ? Opening::opened : Opening::replaced;
}

Result<Box<OpenFile>> open_on_volume(Files& files, const TruePath& path, Opening& how) {
    if ((how.attributes & (attribute::label | attribute::directory)) != 0)
        return refusal(DosError::access_denied);
    fs::Location place;
    how.outcome = TRY(find_or_create(files, path, how, place));
    Box<OpenFile> opened = TRY(make_box<OpenFile>());
    opened->volume = place.volume;
    opened->node = place.entry.node;
    opened->drive = path.drive();
    // Programs open files on their own CD for both, so only the write itself is refused.
    if (how.access == OpenFile::both && place.volume->writable() == nullptr)
        how.access = OpenFile::reading;
    if (how.access == OpenFile::reading && how.outcome == Opening::opened) {
        opened->file = TRY(fs::open(*place.volume, opened->node));
        return opened;
    }
    fs::WritableVolume* volume = TRY(volume_to_change(place));
    opened->file = TRY(volume->open_for_update(opened->node));
    if (how.outcome == Opening::opened)
        return opened;
    if (how.outcome == Opening::replaced) {
        TRY(opened->file->resize(0));
        TRY(files.names.locate(path, place));
        opened->node = place.entry.node;
    }
    const u8 wanted = (how.attributes & attribute::changeable) | attribute::archive;
    if (replace(opened->node.dos_attributes, wanted) != wanted)
        TRY(volume->set_details(opened->node));
    return opened;
}

} // namespace

Result<fs::WritableVolume*> volume_to_change(const fs::Location& place) {
    if (place.volume->writable() == nullptr)
        return refusal(DosError::access_denied);
    return place.volume->writable();
}

Result<Box<OpenFile>> open_file(Files& files, StringView dos_path, Opening& how) {
    TRY(files.free_entry()); // before anything is created or emptied
    Device* device = TRY(files.names.device_at(dos_path));
    Box<OpenFile> opened =
        TRY(device != nullptr ? OpenFile::on_device(*device)
                              : open_on_volume(files, TRY(files.names.true_path(dos_path)), how));
    opened->access = how.access;
    return opened;
}

Result<void> delete_file(Files& files, const TruePath& path) {
    fs::Location place;
    TRY(files.names.locate(path, place));
    if (place.entry.node.kind == fs::Kind::directory)
        return refusal(DosError::access_denied);
    TRY(files.close_fcb_files());
    return TRY(volume_to_change(place))->remove(place.entry.node);
}

Result<void> rename_entry(Files& files, const TruePath& from, const TruePath& to) {
    if (from.drive() != to.drive())
        return refusal(DosError::not_same_device);
    fs::Location place;
    TRY(files.names.locate(from, place));
    const fs::Node node = place.entry.node;
    TRY(files.names.locate_directory(to.parent(), place));
    if (to.is_root() || from.text.view() == to.text.view() ||
        TRY(files.names.device_at(to.text)) != nullptr)
        return refusal(DosError::access_denied);
    TRY(files.close_fcb_files());
    return TRY(volume_to_change(place))->rename(node, place.entry.node, to_native(to.last_name()));
}

} // namespace dos
