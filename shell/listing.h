// One directory's entries, for `ls`, wildcards and completion.
#pragma once

#include "fs/walk.h"
#include "kernel/task.h"
#include "shell/command.h"

namespace shell {

// Calls visit(entry) for each good entry and damaged(name, error) for each bad one. Either ends
// the listing by returning an Error.
template <class Visit, class Damaged>
Result<void> for_each_entry(const fs::Location& directory, Visit visit, Damaged damaged) {
    TRY(require_directory(directory));
    const Box<fs::Directory> listing = TRY(directory.volume->list(directory.entry.node));
    fs::Entry entry;
    while (true) {
        TRY(tasks::checkpoint());
        entry.name.clear();
        Result<bool> more = listing->next(entry);
        if (!more && fs::ends_walk(more.error()))
            return more.error();
        if (more && !*more)
            return {};
        TRY(more ? visit(entry) : damaged(entry.name.view(), more.error()));
    }
}

// Where the last name in a typed path starts: after its last slash, or its drive.
constexpr usize last_name_start(StringView path) {
    for (usize end = path.size(); end > 0; end--)
        if (path[end - 1] == '/' || path[end - 1] == '\\')
            return end;
    return is_drive_name(path.substr(0, 2)) ? 2 : 0;
}

} // namespace shell
