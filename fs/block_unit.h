// One unit of a block device, and the requests that DOS sends to it. It asks nothing of a driver
// that the attribute word does not promise, so one written for MS-DOS 2.0 will do.
#pragma once

#include "drivers/block/requests.h"
#include "drivers/device.h"

namespace fs {

class BlockUnit {
public:
    BlockUnit(Ref<Device> device, u8 number) : device_(moved(device)), number_(number) {}

    Device& device() const { return *device_; }
    u8 number() const { return number_; }
    const Bpb& bpb() const { return bpb_; }
    u32 sector_size() const { return bpb_.sector_size; }

    // Takes the unit's entry of INIT's table, and learns what else the driver can do.
    Result<void> start(const Bpb* first_bpb);

    // None of these is withdrawn for Ctrl-C.
    Result<block::MediaCheck::Answer> media_check();
    Result<void> build_bpb();
    Result<void> adopt(const block::BuildBpb& answered);
    // INPUT or OUTPUT, of any whole number of sectors.
    Result<void> transfer(RequestCode command, u32 sector, Bytes data);
    // Empties the drive's own cache, if the driver has a way to.
    Result<void> flush();

private:
    Result<void> call(RequestHeader& request);
    Result<void> ioctl(RequestCode command, block::Function function, Bytes parameters = {});
    bool supports(block::Function function);
    Result<void> adopt(const Bpb* given);

    Ref<Device> device_;
    u8 number_;
    Bpb bpb_{};
    u32 transfer_limit_ = 64 * KiB;
    bool can_flush_ = false;
};

} // namespace fs
