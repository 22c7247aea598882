#include "fs/path.h"

#include "fs/device_file.h"
#include "fs/drives.h"
#include "fs/names.h"
#include "kernel/lib/vector.h"
#include "kernel/task.h"
#include "kernel/trace.h"

namespace fs {
namespace {

constexpr usize root_length = sizeof "D:/" - 1;

bool has_drive_letter(StringView path) {
    return path.size() >= 2 && is_letter(path[0]) && path[1] == ':';
}

// Rock Ridge allows a backslash in a name, so a typed one can mean either.
enum class Backslash : u8 { separates, is_literal };

// Follows one path down from the root of a volume, keeping the result in a Location.
class Resolver {
public:
    Resolver(Location& place, LastLink last_link) : place_(place), last_link_(last_link) {}

    // `start` is a Location's path without its drive; `typed` goes on from there.
    Result<void> resolve(StringView start, StringView typed, Backslash backslash) {
        pending_.assign(start);
        pending_.put('/');
        append_typed(typed, backslash);
        if (pending_.overflowed())
            return path_too_long;
        links_followed_ = 0;
        go_to_root();
        for (rest_ = pending_; !rest_.empty();) {
            const usize slash = rest_.find('/');
            const StringView name = rest_.substr(0, slash);
            rest_ = rest_.substr(name.size());
            if (name.empty()) {
                if (place_.entry.node.kind != Kind::directory)
                    return Error{Errc::not_a_directory, "not a directory"};
                rest_ = rest_.substr(1);
            } else if (name == "..") {
                go_up();
            } else if (name != ".") {
                TRY(go_down(name));
            }
        }
        return {};
    }

private:
    void append_typed(StringView typed, Backslash backslash) {
        scratch_.clear();
        write_safe(scratch_, typed);
        StringView rest = scratch_;
        while (backslash == Backslash::separates && rest.contains('\\')) {
            const usize at = rest.find('\\');
            pending_.write(rest.substr(0, at));
            pending_.put('/');
            rest = rest.substr(at + 1);
        }
        pending_.write(rest);
    }

    void go_to_root() {
        parents_.clear();
        place_.path.truncate(root_length);
        place_.entry.node = place_.volume->root();
        place_.entry.name.clear();
    }

    void go_up() {
        if (parents_.size() <= 1)
            return go_to_root();
        place_.entry.node = parents_.back();
        parents_.pop_back();
        place_.path.truncate(place_.path.view().rfind('/'));
        place_.entry.name.assign(place_.path.view().substr(place_.path.view().rfind('/') + 1));
    }

    Result<void> go_down(StringView name) {
        TRY(parents_.push_back(place_.entry.node));
        TRY(place_.volume->find(parents_.back(), name, place_.entry));
        if (parents_.size() > 1)
            place_.path.put('/');
        place_.path.write(place_.entry.name);
        if (place_.path.overflowed())
            return path_too_long;
        const bool follow = !rest_.empty() || last_link_ == LastLink::follow;
        return place_.entry.node.kind == Kind::link && follow ? follow_link() : Result<void>{};
    }

    // Steps back off the link, and puts its target in front of what is left of the path.
    Result<void> follow_link() {
        if (++links_followed_ > max_links)
            return Error{Errc::over_limit, "symbolic links loop, or more than {} are chained",
                         max_links};
        TRY(place_.volume->read_link(place_.entry.node, scratch_));
        if (scratch_.empty())
            return Error{Errc::not_found, "symbolic link has no target"};
        if (scratch_.view().starts_with("/"))
            go_to_root();
        else
            go_up();
        scratch_.write(rest_);
        if (scratch_.overflowed())
            return path_too_long;
        pending_ = scratch_;
        rest_ = pending_;
        return {};
    }

    Location& place_;
    LastLink last_link_;
    Vector<Node> parents_; // from the root down to the directory that holds place_.entry
    PathText pending_;     // safe text in which only '/' separates
    StringView rest_;      // the part of pending_ that is still to be followed
    PathText scratch_;
    u32 links_followed_ = 0;
};

} // namespace

Result<void> locate(StringView path, StringView current, Location& found, LastLink last_link) {
    trace::record(trace::Point::look_up, 0, 0,
                  path.bytes().subspan(path.size() - min(path.size(), sizeof trace::Event::bytes)));
    const bool names_drive = has_drive_letter(path);
    if (!names_drive && !has_drive_letter(current))
        return Error{Errc::no_such_drive, "no current drive"};
    const char letter = to_upper(names_drive ? path[0] : current[0]);
    if (names_drive)
        path = path.substr(2);

    PathText start; // a copy, since `current` may be found.path itself
    if (path.starts_with("/") || path.starts_with("\\"))
        path = path.substr(1);
    else if (has_drive_letter(current) && to_upper(current[0]) == letter)
        start.assign(current.substr(2));

    const Ref<Drive> holder = TRY(drive(letter));
    found.volume = TRY(holder->volume());
    found.path.clear();
    found.path.put(letter);
    found.path.write(":/");

    // A path that uses '/' as well probably means its backslashes literally.
    Resolver resolver(found, last_link);
    const bool ambiguous = path.contains('\\');
    if (ambiguous && path.contains('/') && resolver.resolve(start, path, Backslash::is_literal))
        return {};
    const Result<void> result = resolver.resolve(start, path, Backslash::separates);
    if (!result && ambiguous && !path.contains('/') &&
        (result.error().code == Errc::not_found || result.error().code == Errc::not_a_directory) &&
        resolver.resolve(start, path, Backslash::is_literal))
        return {};
    return result;
}

Result<Ref<File>> open(Volume& volume, const Node& node) {
    switch (node.kind) {
    case Kind::file:
        return volume.open(node);
    case Kind::directory:
        return Error{Errc::is_a_directory, "is a directory"};
    case Kind::link:
        return Error{Errc::invalid_argument, "is a symbolic link"};
    case Kind::other:
        break;
    }
    return Error{Errc::invalid_argument, "is a device, pipe or socket, and has no contents"};
}

Result<Ref<File>> open(StringView path, StringView current) {
    Location found;
    const Result<void> located = locate(path, current, found);
    if (Device* device = located || tasks::cancelled() ? nullptr : named_device(path))
        return open_device(*device);
    TRY(located);
    return open(*found.volume, found.entry.node);
}

} // namespace fs
