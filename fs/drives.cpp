#include "fs/drives.h"

namespace fs {

namespace {

Ref<Drive> by_letter['Z' - 'A' + 1];

Result<Ref<Drive>*> slot(char letter) {
    if (!is_letter(letter))
        return Error{Errc::no_such_drive, "a drive letter is one of A to Z"};
    return &by_letter[to_upper(letter) - 'A'];
}

} // namespace

Result<void> assign_letter(char letter, Ref<Drive> drive) {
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

} // namespace fs
