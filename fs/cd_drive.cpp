#include "fs/cd_drive.h"

#include "kernel/lib/policy.h"

namespace fs {

namespace {
Policy trust_recent_check("recent-check", "ask for a disc change once a tick within a command");
}

Result<Ref<Volume>> CdDrive::volume() {
    TRY(check_disc());
    const Mutex::Hold hold(mounting_);
    if (!volume_)
        TRY(mount(choice_));
    return volume_;
}

Result<Ref<Disc>> CdDrive::disc() {
    TRY(check_disc());
    return Ref<Disc>(disc_);
}

Result<void> CdDrive::remount(Choice choice) {
    TRY(check_disc());
    const Mutex::Hold hold(mounting_);
    return mount(choice);
}

Result<void> CdDrive::check_disc() {
    const bool recent =
        piece_of_work != 0 && checked_in_ == piece_of_work && checked_at_ == timers::now();
    if (trust_recent_check && recent && disc_ && !disc_->has_left())
        return {};
    const u32 piece = piece_of_work;
    TRY(ask_drive_for_change());
    checked_in_ = piece;
    checked_at_ = timers::now();
    return {};
}

// Only the drive knows of a swap: the new disc may look exactly like the old.
Result<void> CdDrive::ask_drive_for_change() {
    using Answer = cdrom::MediaChanged::Answer;
    const Answer answer = TRY(device_->ask_for_change());
    const Mutex::Hold hold(mounting_);
    const bool changed = disc_ && (answer == Answer::changed || disc_->has_left());
    if (disc_ && !changed && answer == Answer::same)
        return {};

    // When the drive is not sure, open files go on as DOS lets them, but nothing cached is kept
    // for new ones.
    const u32 sectors = TRY(device_->count_sectors());
    if (changed) {
        disc_->retire();
        choice_ = {};
    }
    disc_ = TRY(make_ref<CdDisc>(device_, sectors));
    volume_ = {};
    return {};
}

u32 CdDrive::start_of(Choice choice) const {
    const bool last = choice.session_start == Choice::last_session;
    return last ? device_->last_session_start() : choice.session_start;
}

Result<void> CdDrive::mount(Choice choice) {
    TRY(require_data_track());
    volume_ = TRY(iso9660::mount(disc_, {start_of(choice), choice.tree}));
    choice_ = choice;
    return {};
}

Result<void> CdDrive::require_data_track() {
    if (disc_->sector_count() == 0)
        return Error{Errc::unknown_format, "the disc is blank"};
    if (!TRY(device_->lists_tracks()))
        return {};
    const cdrom::DiscInfo info = TRY(device_->ioctl<cdrom::DiscInfo>());
    if (info.first_track == 0)
        return {}; // sectors but no table of contents: try them
    for (u32 track = info.first_track; track <= info.last_track; track++) {
        const u8 control =
            TRY(device_->ioctl(cdrom::TrackInfo{.track = static_cast<u8>(track)})).control;
        if ((control & cdrom::TrackInfo::data_bit) != 0)
            return {};
    }
    return Error{Errc::unknown_format, "this is an audio disc: it has no data track, so no files"};
}

} // namespace fs
