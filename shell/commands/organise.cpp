// Commands that make, remove and rename entries.
#include "fs/create.h"
#include "kernel/lib/vector.h"
#include "shell/listing.h"
#include "shell/tree_walk.h"

namespace shell {
namespace {

using fs::Kind;

struct Options {
    bool parents = false, recursive = false, force = false;
};

// Takes leading words such as "-rf" off the arguments. `known` has the command's letters.
Result<Options> take_options(Context& context, StringView known) {
    Options options;
    for (; !context.arguments.empty(); context.arguments = context.arguments.subspan(1)) {
        const StringView word = context.arguments[0];
        // A wildcard must not turn a file's name into an option.
        if (fs::Location found;
            word.size() < 2 || word[0] != '-' || fs::locate(word, context.directory, found))
            return options;
        for (const char letter : word.substr(1))
            if (!known.contains(letter))
                return context.fail(word, {Errc::invalid_argument, "unknown option"});
        options.parents |= word.contains('p');
        options.recursive |= word.contains('r');
        options.force |= word.contains('f');
    }
    return Error{Errc::invalid_argument, "a path is needed after the options"};
}

Result<fs::WritableVolume*> writable(const fs::Location& place) {
    if (place.volume->writable() == nullptr)
        return read_only;
    return place.volume->writable();
}

// For a directory that is to go, or to change its name.
Result<void> require_unoccupied(const Context& context, const fs::Location& place) {
    if (place.entry.name.empty())
        return Error{Errc::invalid_argument, "is the root directory"};
    if (fs::is_within(context.directory, place.path))
        return Error{Errc::in_use, "the current directory is in it"};
    return {};
}

Result<void> make_one(Context& context, StringView path, bool may_exist) {
    fs::Location place;
    if (fs::locate(path, context.directory, place))
        return may_exist ? require_directory(place)
                         : Error{Errc::already_exists, "that name already exists"};
    fs::Name name;
    TRY(fs::locate_parent(path, context.directory, place, name));
    TRY(TRY(writable(place))->make_directory(place.entry.node, name, {}));
    return {};
}

Result<void> make_path(Context& context, StringView path, bool parents) {
    for (usize end = 1; parents && end < path.size(); end++)
        if (path[end] == '/' || path[end] == '\\')
            TRY(make_one(context, path.substr(0, end), true));
    return make_one(context, path, parents);
}

Result<void> mkdir(Context& context) {
    const Options options = TRY(take_options(context, "p"));
    for (const StringView path : context.arguments) {
        TRY(tasks::checkpoint());
        (void)context.about(path, make_path(context, path, options.parents));
    }
    return {};
}

Result<void> remove_file(fs::WritableVolume& volume, fs::Node node, const Options& options) {
    if (options.force && (node.dos_attributes & fs::dos_read_only) != 0) {
        node.dos_attributes &= ~fs::dos_read_only;
        TRY(volume.set_details(node));
    }
    return volume.remove_soon(node);
}

// A directory goes when the walk has left it. One that keeps a file which has been reported stays.
Result<void> remove_tree(Context& context, StringView path, const fs::Location& top,
                         const Options& options) {
    fs::WritableVolume& volume = *TRY(writable(top));
    Vector<fs::Node> entered;
    const auto leave_down_to = [&](usize depth) -> Result<void> {
        while (entered.size() > depth) {
            const Result<void> removed = volume.remove_soon(entered.back());
            entered.pop_back();
            if (!removed && !(context.failed && removed.error().code == Errc::in_use))
                return removed;
        }
        return {};
    };
    TRY(entered.push_back(top.entry.node));
    TRY(walk_below(context, top, path,
                   [&](const fs::Entry& entry, StringView, usize depth) -> Result<void> {
                       TRY(leave_down_to(depth + 1));
                       if (entry.node.kind == Kind::directory)
                           return entered.push_back(entry.node);
                       return remove_file(volume, entry.node, options);
                   }));
    return leave_down_to(0);
}

template <Kind wanted>
Result<void> remove(Context& context) {
    const Options options = TRY(take_options(context, "rf"));
    Ref<fs::Volume> changed;
    const auto sync = [&] { return changed ? changed->writable()->sync() : Result<void>{}; };
    const auto remove_one = [&](StringView path, const fs::Location& place) -> Result<void> {
        TRY(tasks::checkpoint());
        fs::WritableVolume& volume = *TRY(writable(place));
        if (changed.get() != place.volume.get()) {
            if (const Result<void> synced = sync(); !synced)
                context.report("", synced.error());
            changed = place.volume;
        }
        if (wanted == Kind::directory)
            TRY(require_directory(place));
        if (place.entry.node.kind != Kind::directory)
            return remove_file(volume, place.entry.node, options);
        if (wanted == Kind::file && !options.recursive)
            return Error{Errc::is_a_directory, "is a directory; -r removes it with all below it"};
        TRY(require_unoccupied(context, place));
        return options.recursive ? remove_tree(context, path, place, options)
                                 : volume.remove_soon(place.entry.node);
    };
    const Result<void> result = context.for_each_path(remove_one);
    TRY(sync());
    return result;
}

// As in DOS, a bare name stays in the entry's own directory.
Result<void> locate_new_name(Context& context, const fs::Location& from, StringView to,
                             fs::Location& parent, fs::Name& name) {
    const bool bare = last_name_start(to) == 0 && to != "." && to != "..";
    const StringView own_directory = from.path.view().substr(0, last_name_start(from.path));
    if (!bare && fs::locate(to, context.directory, parent) && require_directory(parent) &&
        parent.path.view() != from.path) {
        name = from.entry.name;
        return {};
    }
    if (last_name_start(to) == to.size() && from.entry.node.kind != Kind::directory)
        return Error{Errc::not_a_directory, "no such directory"};
    return fs::locate_parent(to, bare ? own_directory : context.directory.view(), parent, name);
}

Result<void> ren(Context& context) {
    const StringView old_path = context.arguments[0], new_path = context.arguments[1];
    fs::Location from, parent;
    fs::Name name;
    TRY(context.locate(old_path, from));
    fs::WritableVolume& volume = *TRY(context.about(old_path, writable(from)));
    TRY(context.about(old_path, require_unoccupied(context, from)));
    TRY(context.about(new_path, locate_new_name(context, from, new_path, parent, name)));
    if (parent.volume.get() != from.volume.get())
        return context.fail(new_path, {Errc::invalid_argument, "is on another drive; use copy"});
    return context.about(new_path, volume.rename(from.entry.node, parent.entry.node, name));
}

constexpr StringView removal_options =
    "-r removes directories with all below them. -f removes read-only files too.\n";

constexpr Command commands[] = {
    {"del", "[-rf] FILE...", "delete files", remove<Kind::file>, 1, any_number, removal_options},
    {"mkdir", "[-p] DIRECTORY...", "make directories", mkdir, 1, any_number,
     "-p makes missing parents too, and accepts a directory that exists.\n"},
    {"md", "[-p] DIRECTORY...", "the same as mkdir", mkdir, 1, any_number},
    {"rmdir", "[-rf] DIRECTORY...", "remove directories", remove<Kind::directory>, 1, any_number,
     removal_options},
    {"rd", "[-rf] DIRECTORY...", "the same as rmdir", remove<Kind::directory>, 1, any_number},
    {"ren", "FROM TO", "rename or move within a drive", ren, 2, 2,
     "A bare name stays in FROM's directory. A path moves it, or into it if that is a\n"
     "directory. Nothing is replaced.\n"},
};
const Family family{"Copy and organise", commands};

} // namespace
} // namespace shell
