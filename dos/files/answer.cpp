// Gives a program the outcome of its INT 21h call, and the details through function 59h.
#include "dos/files/dos_error.h"

#include "dos/service.h"

namespace dos {
namespace {

enum class Class : u8 {
    out_of_resource = 1,
    authorization = 3,
    internal = 4,
    hardware = 5,
    application = 7,
    not_found = 8,
    bad_format = 9,
    media = 11,
    already_exists = 12,
    unknown = 13,
};
enum class Action : u8 { ask_user = 3, abort = 4, abort_at_once = 5, retry_after_help = 7 };
enum class Locus : u8 { unknown = 1, disk = 2, memory = 5 };

struct Advice {
    Class kind;
    Action action;
    Locus locus;
};

Advice advice_for(DosError code) {
    using enum DosError;
    switch (code) {
    case none:
        return {};
    case invalid_function:
    case invalid_handle:
    case invalid_access:
        return {Class::application, Action::abort, Locus::unknown};
    case file_not_found:
    case path_not_found:
    case invalid_drive:
    case no_more_files:
        return {Class::not_found, Action::ask_user, Locus::disk};
    case too_many_open_files:
    case disk_full:
        return {Class::out_of_resource, Action::abort, Locus::unknown};
    case access_denied:
    case current_directory:
        return {Class::authorization, Action::ask_user, Locus::disk};
    case arena_trashed:
        return {Class::application, Action::abort_at_once, Locus::memory};
    case insufficient_memory:
        return {Class::out_of_resource, Action::abort, Locus::memory};
    case invalid_block:
    case invalid_environment:
        return {Class::application, Action::abort, Locus::memory};
    case invalid_format:
        return {Class::bad_format, Action::ask_user, Locus::unknown};
    case invalid_data:
        return {Class::bad_format, Action::abort, Locus::unknown};
    case not_same_device:
        return {Class::unknown, Action::ask_user, Locus::disk};
    case file_exists:
        return {Class::already_exists, Action::ask_user, Locus::disk};
    case write_protected:
    case unknown_media:
    case invalid_disk_change:
        return {Class::media, Action::retry_after_help, Locus::disk};
    case not_ready:
        return {Class::hardware, Action::retry_after_help, Locus::disk};
    case unknown_command:
        return {Class::internal, Action::abort_at_once, Locus::unknown};
    case read_fault:
        return {Class::hardware, Action::abort, Locus::disk};
    default:
        return {Class::unknown, Action::abort, Locus::unknown};
    }
}

Result<void> get_extended_error(Computer& pc) {
    const Advice advice = advice_for(pc.files.last_error);
    pc.cpu.ax = static_cast<u16>(pc.files.last_error);
    pc.cpu.bh = static_cast<u8>(advice.kind);
    pc.cpu.bl = static_cast<u8>(advice.action);
    pc.cpu.ch = static_cast<u8>(advice.locus);
    return succeed(pc);
}

constexpr Service services[] = {{0x21, 0x59, get_extended_error}};
const ServiceTable table{services};

} // namespace

Result<void> succeed(Computer& pc) {
    pc.cpu.set(carry_flag, false);
    return {};
}

Result<void> fail(Computer& pc, DosError code) {
    pc.files.last_error = code;
    pc.cpu.ax = static_cast<u16>(code);
    pc.cpu.set(carry_flag, true);
    return {};
}

Result<bool> went_well(Computer& pc, Result<void> outcome) {
    if (outcome)
        return true;
    if (outcome.error().code == Errc::cancelled || outcome.error().code == Errc::unsupported)
        return outcome.error();
    pc.files.last_error = to_dos_error(outcome.error());
    pc.critical_error.note(outcome.error());
    return false;
}

Result<void> answer(Computer& pc, Result<void> outcome) {
    return TRY(went_well(pc, outcome)) ? succeed(pc) : fail(pc, pc.files.last_error);
}

} // namespace dos
