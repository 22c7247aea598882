#include "fs/mscdex/call.h"

#include "kernel/log.h"

namespace mscdex {
namespace {

bool debugging = false;

} // namespace

Result<Ref<fs::CdDrive>> cd_drive(DriveNumber drive) {
    constexpr Error invalid_drive{Errc::no_such_drive, "not a CD drive"};
    if (drive > 'Z' - 'A')
        return invalid_drive;
    Result<Ref<fs::Drive>> found = fs::drive(static_cast<char>('A' + drive));
    if (!found || (*found)->as_cd() == nullptr)
        return invalid_drive;
    return Ref<fs::CdDrive>((*found)->as_cd());
}

DosError dos_error(const Error& error) {
    switch (error.code) {
    case Errc::invalid_argument:
    case Errc::unsupported:
        return DosError::invalid_function;
    case Errc::not_found:
        return DosError::file_not_found;
    case Errc::not_a_directory:
        return DosError::path_not_found;
    case Errc::no_such_drive:
        return DosError::invalid_drive;
    case Errc::out_of_memory:
        return DosError::no_more_files;
    default:
        return DosError::not_ready; // the one code for every fault of a disc or a drive
    }
}

void set_debugging(bool on) {
    debugging = true;
    log_call(on ? Function::debugging_on : Function::debugging_off);
    debugging = on;
}

void log_call(Function function) {
    if (debugging)
        kernel_log::note("mscdex: {:04X}h", static_cast<u16>(function));
}

void log_call(Function function, DriveNumber drive, const Error& outcome) {
    if (!debugging)
        return;
    const auto number = static_cast<u16>(function);
    if (outcome.code == Errc::none)
        kernel_log::note("mscdex: {:04X}h, drive {}: done", number, drive);
    else
        kernel_log::note("mscdex: {:04X}h, drive {}: DOS error {}, {}", number, drive,
                         static_cast<u16>(dos_error(outcome)), outcome);
}

} // namespace mscdex
