#include "shell/wildcard.h"

#include "fs/names.h"
#include "kernel/lib/utf8.h"
#include "shell/listing.h"

namespace shell {
namespace {

u32 take_folded(StringView& text) {
    return fs::fold_case(utf8::take(text));
}

bool set_contains(StringView set, u32 wanted) {
    while (!set.empty()) {
        const u32 first = take_folded(set);
        u32 last = first;
        if (set.size() > 1 && set[0] == '-') {
            set = set.substr(1);
            last = take_folded(set);
        }
        if (wanted >= first && wanted <= last)
            return true;
    }
    return false;
}

// Takes one character from `name`, and from `pattern` whatever stands for one character.
bool take_match(StringView& pattern, StringView& name) {
    const u32 actual = take_folded(name);
    const bool negated = pattern.starts_with("[!");
    const usize set_start = negated ? 2 : 1;
    // A set is never empty, so "[]]" holds a bracket. A bracket that is not closed is literal.
    const usize set_end = pattern[0] == '[' ? pattern.find(']', set_start + 1) : StringView::npos;
    if (set_end != StringView::npos) {
        const StringView set = pattern.substr(set_start, set_end - set_start);
        pattern = pattern.substr(set_end + 1);
        return set_contains(set, actual) != negated;
    }
    const u32 wanted = take_folded(pattern);
    return wanted == '?' || wanted == actual;
}

// A path that leads nowhere just has no matches. Any other failure must not pass for that.
Result<bool> exists(StringView path, StringView directory, fs::Location& found) {
    const Result<void> result = fs::locate(path, directory, found, fs::LastLink::keep);
    if (!result && result.error().code != Errc::not_found &&
        result.error().code != Errc::not_a_directory)
        return result.error();
    return static_cast<bool>(result);
}

// Adds to `paths` each way of going on from `parent` by a name that matches `part`.
Result<void> expand_part(StringView parent, StringView part, StringView directory,
                         StringList& paths) {
    fs::PathText path(parent);
    path.write(part);
    if (path.overflowed())
        return fs::path_too_long;
    fs::Location found;
    if (TRY(exists(path, directory, found)))
        return paths.push_back(path);
    if (!has_wildcard(part) || !TRY(exists(parent, directory, found)))
        return {};
    const auto add_if_matching = [&](const fs::Entry& entry) -> Result<void> {
        if (!matches(part, entry.name))
            return {};
        const bool looks_like_drive = parent.empty() && last_name_start(entry.name) != 0;
        TRY(paths.push_back(looks_like_drive ? "./" : parent));
        return paths.extend_last(entry.name);
    };
    // A damaged entry that would have matched is passed on by name, for the command to report.
    const auto add_damaged = [&](StringView name, const Error& error) -> Result<void> {
        if (name.empty())
            return error;
        return add_if_matching({{}, name});
    };
    return for_each_entry(found, add_if_matching, add_damaged);
}

} // namespace

// After a mismatch, only the latest star needs to take one more character, so no pattern takes
// more than (its length) x (the name's length) steps.
bool matches(StringView pattern, StringView name) {
    if (pattern == "*.*")
        return true;
    bool seen_star = false;
    StringView after_star;
    StringView name_after_star;
    while (!name.empty()) {
        if (pattern.starts_with("*")) {
            seen_star = true;
            after_star = pattern = pattern.substr(1);
            name_after_star = name;
        } else if (pattern.empty() || !take_match(pattern, name)) {
            if (!seen_star)
                return false;
            utf8::take(name_after_star);
            pattern = after_star;
            name = name_after_star;
        }
    }
    while (pattern.starts_with("*"))
        pattern = pattern.substr(1);
    return pattern.empty();
}

Result<void> expand(StringView pattern, StringView directory, StringList& paths) {
    const usize drive_length = is_drive_name(pattern.substr(0, 2)) ? 2 : 0;
    StringList found;
    TRY(found.push_back(pattern.substr(0, drive_length)));
    // Each round takes the slashes in front of one name, and that name.
    for (StringView rest = pattern.substr(drive_length); !rest.empty();) {
        const usize start = rest[0] == '/' || rest[0] == '\\' ? 1 : 0;
        const StringView step = rest.substr(0, min(rest.find('/', start), rest.find('\\', start)));
        rest = rest.substr(step.size());
        StringList longer;
        for (usize i = 0; i < found.size(); i++) {
            fs::PathText parent(found[i]);
            parent.write(step.substr(0, start));
            TRY(expand_part(parent, step.substr(start), directory, longer));
        }
        found = moved(longer);
    }
    if (found.empty())
        return paths.push_back(pattern);
    for (usize i = 0; i < found.size(); i++)
        TRY(paths.push_back(found[i]));
    return {};
}

} // namespace shell
