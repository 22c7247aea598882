#include "fs/create.h"

#include "fs/device_file.h"
#include "fs/names.h"

namespace fs {
namespace {

bool is_separator(char c) {
    return c == '/' || c == '\\';
}

// Out of line, so that no two Locations are on the stack at once.
[[gnu::noinline]] Result<Ref<File>> create_file(StringView path, StringView current,
                                                u64 expected_size, const DateTime& modified) {
    Location parent;
    Name name;
    TRY(locate_parent(path, current, parent, name));
    if (is_separator(path.back()))
        return Error{Errc::invalid_argument, "a file's name cannot end with a slash"};
    WritableVolume* volume = parent.volume->writable();
    if (volume == nullptr)
        return read_only;
    return volume->create(parent.entry.node, name, expected_size, modified);
}

[[gnu::noinline]] Result<Ref<File>> open_old_file(StringView path, StringView current) {
    Location old;
    TRY(locate(path, current, old));
    WritableVolume* volume = old.volume->writable();
    if (volume == nullptr)
        return read_only;
    if (old.entry.node.kind == Kind::directory)
        return Error{Errc::is_a_directory, "is a directory"};
    return volume->open_for_update(old.entry.node);
}

} // namespace

Result<void> locate_parent(StringView path, StringView current, Location& parent, Name& name) {
    const usize drive_length = path.size() >= 2 && is_letter(path[0]) && path[1] == ':' ? 2 : 0;
    usize end = path.size();
    while (end > drive_length && is_separator(path[end - 1]))
        end--;
    usize start = end;
    while (start > drive_length && !is_separator(path[start - 1]))
        start--;
    const StringView last = path.substr(start, end - start);
    if (last.empty() || last == "." || last == "..")
        return Error{Errc::is_a_directory, "is a directory"};

    TRY(locate(path.substr(0, start), current, parent)); // its last slash demands a directory
    name.clear();
    write_safe(name, last);
    if (name.overflowed())
        return Error{Errc::over_limit, "the name is too long"};
    return {};
}

Result<Ref<File>> create(StringView path, StringView current, u64 expected_size,
                         const DateTime& modified) {
    if (Device* device = named_device(path))
        return open_device(*device);
    return create_file(path, current, expected_size, modified);
}

Result<Ref<File>> open_to_append(StringView path, StringView current) {
    if (Device* device = named_device(path))
        return open_device(*device);
    Result<Ref<File>> old = open_old_file(path, current);
    if (old || old.error().code != Errc::not_found)
        return old;
    return create_file(path, current, 0, {});
}

} // namespace fs
