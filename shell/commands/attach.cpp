// Making and removing virtual CD drives.
#include "fs/attach.h"

#include "drivers/virtual_cd/blank_disc.h"
#include "fs/drives.h"
#include "shell/load_driver.h"

namespace shell {

namespace {

Result<char> letter_argument(Context& context) {
    const StringView name = context.arguments[0];
    if (!is_drive_name(name))
        return context.fail(name, {Errc::invalid_argument, "not a drive letter, such as V:"});
    return to_upper(name[0]);
}

Result<void> attach(Context& context) {
    const char letter = TRY(letter_argument(context));
    if (fs::drive(letter))
        return context.fail(context.arguments[0], fs::letter_in_use);
    const StringView path = context.arguments[1];
    if (path.equals_ignoring_case("blank"))
        return fs::attach_blank(letter, TRY(context.number(2, virtual_cd::default_blank_sectors)));
    if (context.arguments.size() > 2)
        return Error{Errc::invalid_argument, "one path at a time; put one with spaces in quotes"};
    return attach_path(context, letter, path);
}

// Moves to the root of the first CD drive, as at boot.
void leave_drive(Context& context) {
    for (char letter = 'A'; letter <= 'Z'; letter++) {
        if (Result<Ref<fs::Drive>> drive = fs::drive(letter);
            drive && (*drive)->as_cd() != nullptr) {
            context.directory.clear();
            return print(context.directory, "{}:/", letter);
        }
    }
}

Result<void> detach(Context& context) {
    const char letter = TRY(letter_argument(context));
    TRY(context.about(context.arguments[0], fs::detach(letter)));
    if (context.directory.view()[0] == letter)
        leave_drive(context);
    return {};
}

constexpr Command commands[] = {
    {"attach", "DRIVE: PATH|blank [N]", "make a virtual CD drive", attach, 2, 3,
     "PATH is a CUE sheet, a disc image, a WAVE file or a directory. \"blank\" makes a\n"
     "writable disc of N sectors (333000 unless given) in memory; for a file of that\n"
     "name, type ./blank.\n"},
    {"detach", "DRIVE:", "remove a virtual CD drive", detach, 1, 1},
};
const Family family{"Drives", commands};

} // namespace

} // namespace shell
