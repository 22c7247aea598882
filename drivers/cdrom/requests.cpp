#include "drivers/cdrom/requests.h"

namespace cdrom {

usize transfer_size(RequestHeader& request) {
    if (!has_transfer_address(request.command))
        return 0;
    if (request.command == RequestCode::read_long)
        return usize{request.as<ReadLong>().count} * sector_size(request.as<ReadLong>().mode);
    if (request.command == RequestCode::ioctl_input || request.command == RequestCode::ioctl_output)
        return max_control_block_size; // the count cannot be trusted: callers leave it unset
    return usize{request.as<WriteLong>().count} * sector_size(request.as<WriteLong>().mode);
}

} // namespace cdrom
