#include "fs/block_drive.h"

namespace fs {

constexpr Error no_disks{Errc::unsupported, "block devices are not supported"};

Result<void> add_block_device(Ref<Device> /*device*/, InitRequest& /*answered*/) {
    return no_disks;
}

Result<char> next_block_letter() {
    return no_disks;
}

Result<void> set_buffer_count(u64 /*count*/) {
    return {};
}

} // namespace fs
