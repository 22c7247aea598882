#include "dos/files/dos_error.h"

namespace dos {
namespace {

// Only a failure that the program cannot be told of is ever printed.
constexpr char refused[] = "DOS error {}, in a call that cannot return one";

} // namespace

Error refusal(DosError code) {
    return {Errc::invalid_argument, refused, static_cast<u16>(code)};
}

DosError to_dos_error(const Error& error) {
    if (error.cause == refused)
        return static_cast<DosError>(error.detail);
    switch (error.code) {
    case Errc::none:
        return DosError::none;
    case Errc::not_found:
        return DosError::file_not_found;
    case Errc::not_a_directory:
    case Errc::no_such_drive:
        return DosError::path_not_found;
    case Errc::not_ready:
        return DosError::not_ready;
    case Errc::disc_changed:
        return DosError::invalid_disk_change;
    case Errc::unreadable:
    case Errc::damaged:
        return DosError::read_fault;
    case Errc::device_fault:
        return DosError::general_failure;
    case Errc::unknown_format:
        return DosError::unknown_media;
    case Errc::out_of_memory:
        return DosError::insufficient_memory;
    default:
        return DosError::access_denied;
    }
}

bool is_drive_fault(const Error& error) {
    return error.cause != refused && to_dos_error(error) >= DosError::write_protected;
}

} // namespace dos
