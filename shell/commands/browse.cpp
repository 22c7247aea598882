// Commands that look at directories and volumes, and read no file's contents.
#include "shell/listing.h"
#include "shell/tree_walk.h"

namespace shell {
namespace {

using fs::Kind;

struct Totals {
    u64 files = 0;
    u64 directories = 0;
    u64 bytes = 0;

    void add(const fs::Node& node) {
        (node.kind == Kind::directory ? directories : files)++;
        bytes += node.kind == Kind::file ? node.size : 0;
    }
    void print_to(Writer& out) const {
        print(out, "{} file{}, {} director{}, {} byte{}\n", files, files == 1 ? "" : "s",
              directories, directories == 1 ? "y" : "ies", bytes, bytes == 1 ? "" : "s");
    }
};

void print_minute(Writer& out, const fs::DateTime& time) {
    print(out, "{:04}-{:02}-{:02} {:02}:{:02}", time.year, time.month, time.day, time.hour,
          time.minute);
}

// Prints the name, with a link's target, and ends the line.
Result<void> print_name(Output& out, fs::Volume& volume, const fs::Node& node, StringView name) {
    out.write_in(node.kind == Kind::directory ? colour::directory
                 : node.kind == Kind::link    ? colour::link
                                              : colour::plain,
                 name);
    if (node.kind == Kind::link) {
        fs::PathText target;
        TRY(volume.read_link(node, target));
        print(out, " -> {}", target);
    }
    out.put('\n');
    return {};
}

Result<void> print_row(Output& out, fs::Volume& volume, const fs::Node& node, StringView name) {
    if (node.modified.year != 0)
        print_minute(out, node.modified);
    else
        print(out, "{:16}", "");
    if (node.kind == Kind::file)
        print(out, " {:11}  ", node.size);
    else
        print(out, " {:>11}  ",
              node.kind == Kind::directory ? "<DIR>"
              : node.kind == Kind::link    ? "<LINK>"
                                           : "<SPECIAL>");
    return print_name(out, volume, node, name);
}

Result<void> list_directory(Context& context, StringView path, const fs::Location& place) {
    if (context.arguments.size() > 1) {
        context.out.write_in(colour::heading, place.path);
        context.out.write(":\n");
    }
    Totals totals;
    const auto damaged = [&](StringView name, const Error& error) -> Result<void> {
        if (fs::ends_walk(error))
            return error;
        context.report(path, name, error);
        return {};
    };
    const auto visit = [&](const fs::Entry& entry) {
        totals.add(entry.node);
        const Result<void> printed = print_row(context.out, *place.volume, entry.node, entry.name);
        return printed ? printed : damaged(entry.name, printed.error());
    };
    TRY(for_each_entry(place, visit, damaged));
    totals.print_to(context.out);
    return {};
}

Result<void> ls(Context& context) {
    const auto list = [&](StringView path, const fs::Location& place) {
        if (place.entry.node.kind == Kind::directory)
            return list_directory(context, path, place);
        return print_row(context.out, *place.volume, place.entry.node, path);
    };
    return context.for_each_path(list, fs::LastLink::keep);
}

Result<void> cd(Context& context) {
    if (context.arguments.empty()) {
        print(context.out, "{}\n", context.directory);
        return {};
    }
    return context.for_each_path([&](StringView, const fs::Location& place) -> Result<void> {
        TRY(require_directory(place));
        context.directory = place.path;
        return {};
    });
}

Result<void> tree(Context& context) {
    Output& out = context.out;
    return context.for_each_path([&](StringView path, const fs::Location& top) -> Result<void> {
        TRY(require_directory(top));
        TRY(print_name(out, *top.volume, top.entry.node, top.path));
        Totals totals;
        TRY(walk_below(context, top, path, [&](const fs::Entry& entry, StringView, usize depth) {
            totals.add(entry.node);
            for (usize level = 0; level < depth; level++)
                out.write_in(colour::faint, "│  ");
            out.write_in(colour::faint, entry.node.kind == Kind::directory ? "├─ " : "│  ");
            return print_name(out, *top.volume, entry.node, entry.name);
        }));
        totals.print_to(out);
        return {};
    });
}

Result<void> describe(Writer& out, const fs::Location& place) {
    constexpr const char* kinds[] = {"file", "directory", "symbolic link", "special file"};
    const fs::Node& node = place.entry.node;
    print(out, "path: {}\ntype: {}{}\nsize: {}\n", place.path, kinds[static_cast<u8>(node.kind)],
          node.hidden ? ", hidden" : "", node.size);
    if (const fs::DateTime& time = node.modified; time.year != 0) {
        const int zone = max<int>(time.minutes_east, -time.minutes_east);
        out.write("modified: ");
        print_minute(out, time);
        print(out, ":{:02} {}{:02}:{:02}\n", time.second, time.minutes_east < 0 ? '-' : '+',
              zone / 60, zone % 60);
    }
    if (node.kind == Kind::link) {
        fs::PathText target;
        TRY(place.volume->read_link(node, target));
        print(out, "target: {}\n", target);
    }
    return place.volume->describe(node, out);
}

Result<void> stat(Context& context) {
    return context.for_each_path(
        [&](StringView, const fs::Location& place) { return describe(context.out, place); },
        fs::LastLink::keep);
}

Result<void> volume(Context& context) {
    return context.for_each_path(
        [&](StringView, const fs::Location& place) { return place.volume->describe(context.out); });
}

constexpr Command commands[] = {
    {"ls", "[PATH...]", "list a directory", ls, 0, any_number,
     "Entries come in the disc's order. `ls LINK` shows a link, and `ls LINK/` follows it.\n"},
    {"dir", "[PATH...]", "the same as ls", ls, 0, any_number},
    {"cd", "[DIRECTORY]", "change or show the current directory", cd, 0, 1,
     "The directory may be on another drive. `E:` alone is short for `cd E:`.\n"},
    {"tree", "[DIRECTORY...]", "list everything below a directory", tree, 0, any_number},
    {"stat", "PATH...", "show what is recorded about an entry", stat, 1, any_number},
    {"volume", "[DRIVE...]", "show a volume's own structures", volume, 0, any_number},
};
const Family family{"Browse", commands};

} // namespace
} // namespace shell
