// A CD drive's letter: notices a change of disc, and mounts what is in the drive.
#pragma once

#include "fs/cd_disc.h"
#include "fs/drives.h"
#include "fs/iso9660/mount.h"
#include "kernel/mutex.h"

namespace fs {

class CdDrive final : public Drive {
public:
    // The user's say in how this disc is mounted. The next disc starts from the defaults again.
    struct Choice {
        static constexpr u32 last_session = ~0U;
        u32 session_start = last_session;
        iso9660::Tree tree = iso9660::Tree::best;
    };

    explicit CdDrive(Ref<cdrom::CdDevice> device) : device_(moved(device)) {}

    Result<Ref<Volume>> volume() override;
    void describe(Writer& out) override { device_->describe(out); }
    CdDrive* as_cd() override { return this; }

    cdrom::CdDevice& device() const { return *device_; }
    // The disc that is in the drive at this moment, file system or not.
    Result<Ref<Disc>> disc();
    void forget_cache() {
        if (const Ref<CdDisc> disc = disc_)
            disc->forget_cache();
    }
    Choice choice() const { return choice_; }
    // If the disc cannot be mounted that way, the old mount stays.
    Result<void> remount(Choice choice);
    // Where the mounted session starts. Valid after disc() or volume().
    u32 session_start() const { return start_of(choice_); }

    bool prefers_kanji = false; // MSCDEX function 150Eh: it outlasts a change of disc

private:
    u32 start_of(Choice choice) const;
    Result<void> check_disc();
    Result<void> ask_drive_for_change();
    Result<void> mount(Choice choice);
    Result<void> require_data_track();

    Ref<cdrom::CdDevice> device_;
    Mutex mounting_;
    Ref<CdDisc> disc_;
    Ref<Volume> volume_;
    Choice choice_;
    Milliseconds checked_at_ = 0;
    u32 checked_in_ = 0; // which piece of work
};

} // namespace fs
