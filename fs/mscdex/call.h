// What all MSCDEX functions share: finding the drive, and the debugging log.
#pragma once

#include "fs/cd_drive.h"
#include "fs/mscdex.h"

namespace mscdex {

Result<Ref<fs::CdDrive>> cd_drive(DriveNumber drive);

void log_call(Function function);
void log_call(Function function, DriveNumber drive, const Error& outcome);

// Calls `service` with the fs::CdDrive, and logs what comes of it.
template <class Service>
auto serve(Function function, DriveNumber drive, Service service) {
    Result<Ref<fs::CdDrive>> found = cd_drive(drive);
    auto result = found ? service(**found) : found.error();
    log_call(function, drive, result.error());
    return result;
}

} // namespace mscdex
