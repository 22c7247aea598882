// How an INT 21h service tells its caller of success or failure.
#pragma once

#include "kernel/lib/result.h"

namespace dos {

class Computer;

enum class DosError : u16 {
    none = 0,
    invalid_function = 1,
    file_not_found = 2,
    path_not_found = 3,
    too_many_open_files = 4,
    access_denied = 5,
    invalid_handle = 6,
    arena_trashed = 7,
    insufficient_memory = 8,
    invalid_block = 9,
    invalid_environment = 10,
    invalid_format = 11,
    invalid_access = 12,
    invalid_data = 13,
    invalid_drive = 15,
    current_directory = 16,
    not_same_device = 17,
    no_more_files = 18,
    // A driver's error code plus 19, up to invalid_disk_change.
    write_protected = 19,
    not_ready = 21,
    unknown_command = 22,
    unknown_media = 26,
    read_fault = 30,
    general_failure = 31,
    invalid_disk_change = 34,
    disk_full = 39,
    not_supported = 50,
    file_exists = 80,
};

// An Error that stands for exactly this code, so that TRY can carry it.
Error refusal(DosError code);
// The code of a refusal, or the nearest to any other Error.
DosError to_dos_error(const Error& error);
// True for what DOS calls a critical error, as against a refusal.
bool is_drive_fault(const Error& error);

// These set or clear the carry flag. A failure also goes to AX, and is kept for function 59h.
// They return what a service returns.
Result<void> succeed(Computer& pc);
Result<void> fail(Computer& pc, DosError code);
// One or the other. Errc::cancelled and Errc::unsupported (a fault) are passed on, to end the run.
Result<void> answer(Computer& pc, Result<void> outcome);
// For calls that leave the carry flag alone: false after a failure, which is kept for 59h.
Result<bool> went_well(Computer& pc, Result<void> outcome);

// Makes a service of a function whose Errors are for the program: {0x21, 0x3E, with_carry<close>}.
template <Result<void> (*work)(Computer&)>
Result<void> with_carry(Computer& pc) {
    return answer(pc, work(pc));
}

} // namespace dos
