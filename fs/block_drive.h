// The letter of a block device's unit: notices a change of medium, and mounts the FAT volume.
#pragma once

#include "fs/buffered_disk.h"
#include "fs/drives.h"

namespace fs {

class BlockDrive final : public Drive {
public:
    explicit BlockDrive(const BlockUnit& unit) : unit_(unit) {}

    Result<Ref<Volume>> volume() override;
    void describe(Writer& out) override { device().describe_unit(unit_.number(), out); }
    BlockDrive* as_block() override { return this; }

    Device& device() const { return unit_.device(); }
    const BlockUnit& unit() const { return unit_; }
    // The sectors that are in the drive at this moment, to read: there may be no file system.
    Result<Ref<Disk>> disk();

    // Sends a request that is not the file system's to this unit; the answer is in the request.
    // Its transfer address has `room` bytes. One that may write ends the mount, and its open files.
    Result<void> send(RequestHeader& request, usize room);

private:
    Result<void> check_medium();
    Result<bool> is_same_medium(const Bpb& old);
    Result<u32> fingerprint();
    void forget_medium();

    BlockUnit unit_;
    Mutex mutex_;
    bool needs_bpb_ = false;
    Ref<BufferedDisk> disk_;
    Ref<Volume> volume_;
    u32 fingerprint_ = 0; // of the mounted volume
};

// Gives each unit the next free letter from C:. `answered` is the driver's answer to INIT.
Result<void> add_block_device(const Ref<Device>& device, InitRequest& answered);
// The letter that the next unit would get.
Result<char> next_block_letter();
// BUFFERS=: how many buffers each drive may fill.
Result<void> set_buffer_count(u64 count);

} // namespace fs
