// The functions that know drives and sectors, but no file system.
#include "drivers/cdrom/requests.h"
#include "fs/mscdex/call.h"

namespace mscdex {
namespace {

constexpr DriveNumber letters = 'Z' - 'A' + 1;
constexpr u8 subunit = 0; // every drive has a device header of its own

} // namespace

Installation check_installation(u16 top_of_stack) {
    constexpr u8 installed = 0xFF;
    constexpr u16 question = 0xDADA;
    log_call(Function::installation);
    return {installed, top_of_stack == question ? signature : top_of_stack};
}

DriveCount count_drives() {
    log_call(Function::drive_count);
    DriveCount drives;
    for (DriveNumber drive = 0; drive < letters; drive++)
        if (cd_drive(drive) && drives.count++ == 0)
            drives.first = drive;
    return drives;
}

Result<Vector<Unit>> list_devices() {
    log_call(Function::device_list);
    Vector<Unit> units;
    for (DriveNumber drive = 0; drive < letters; drive++)
        if (Result<Ref<fs::CdDrive>> found = cd_drive(drive))
            TRY(units.push_back({subunit, Ref<cdrom::CdDevice>(&(*found)->device())}));
    return units;
}

Result<Vector<u8>> list_drives() {
    log_call(Function::drive_letters);
    Vector<u8> drives;
    for (DriveNumber drive = 0; drive < letters; drive++)
        if (cd_drive(drive))
            TRY(drives.push_back(static_cast<u8>(drive)));
    return drives;
}

bool is_cd_drive(DriveNumber drive) {
    log_call(Function::drive_check, drive, {});
    return static_cast<bool>(cd_drive(drive));
}

u16 version() {
    constexpr u16 major = 2; // as shipped with MS-DOS 6.22
    constexpr u16 minor = 23;
    log_call(Function::version);
    return major << 8 | minor;
}

Result<void> absolute_read(DriveNumber drive, u32 start, u16 count, Bytes out) {
    return serve(Function::absolute_read, drive, [&](fs::CdDrive& cd) -> Result<void> {
        if (out.size() / cdrom::cooked_sector_size < count)
            return Error{Errc::invalid_argument, "the buffer is too small for {} sectors", count};
        TRY(cd.disc()); // takes the news of a change, which would otherwise fail the request
        cdrom::ReadLong request{.buffer = out.data(), .count = count, .start = start};
        request.header.unit = subunit;
        const Result<void> read = cd.device().call(request.header);
        if (read || dos_error(read.error()) == DosError::not_ready)
            return read;
        return Error{Errc::unreadable, read.error().cause, read.error().detail};
    });
}

Result<void> call_reserved(Function function) {
    log_call(function);
    return Error{Errc::unsupported, "the function is reserved"};
}

Result<void> send_request(DriveNumber drive, RequestHeader& request) {
    return serve(Function::send_request, drive, [&](fs::CdDrive& cd) {
        request.unit = subunit;
        const Result<void> sent = cd.device().call(request);
        return sent.error().code == Errc::cancelled ? sent : Result<void>{};
    });
}

} // namespace mscdex
