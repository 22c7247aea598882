#include "fs/drives.h"

namespace fs {

namespace {

Ref<Drive> by_letter['Z' - 'A' + 1];

char last_letter = 'Z';

Result<Ref<Drive>*> slot(char letter) {
    if (!is_letter(letter))
        return Error{Errc::no_such_drive, "a drive letter is one of A to Z"};
    return &by_letter[to_upper(letter) - 'A'];
}

} // namespace

Result<void> assign_letter(char letter, Ref<Drive> drive) {
    TRY(check_letter(letter));
    Ref<Drive>& place = *TRY(slot(letter));
    if (place)
        return letter_in_use;
    place = moved(drive);
    return {};
}

void release_letter(char letter) {
    if (auto place = slot(letter))
        **place = {};
}

Result<Ref<Drive>> drive(char letter) {
    const Ref<Drive>& found = *TRY(slot(letter));
    if (!found)
        return Error{Errc::no_such_drive, "no such drive"};
    return found;
}

char letter_of(const Drive& drive) {
    for (char letter = 'A'; letter <= 'Z'; letter++)
        if (by_letter[letter - 'A'].get() == &drive)
            return letter;
    return 0;
}

Result<char> free_letter(char first) {
    for (char letter = first; letter <= last_letter; letter++)
        if (!drive(letter))
            return letter;
    return Error{Errc::over_limit, "no drive letter is free up to LASTDRIVE"};
}

void set_last_letter(char letter) {
    last_letter = to_upper(letter);
}

Result<void> check_letter(char letter) {
    TRY(slot(letter));
    if (to_upper(letter) > last_letter)
        return Error{Errc::over_limit, "that drive letter is beyond LASTDRIVE"};
    return {};
}

} // namespace fs
