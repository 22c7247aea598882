// Follows DOS paths through volumes.
#include "dos/files/dos_error.h"
#include "dos/files/name_space.h"
#include "fs/cd_drive.h"

namespace dos {
namespace {

using Naming = Listing::Naming;

ShortName take_name(StringView& names) {
    ShortName name;
    parse_name(take_component(names), name);
    return name;
}

bool is_missing(const Error& error) {
    const DosError code = to_dos_error(error);
    return code == DosError::file_not_found || code == DosError::path_not_found;
}

// Only the last name of a path can be a file that is not found.
Result<void> as_part_of_path(Result<void> step, StringView names_left) {
    if (!names_left.empty() && is_missing(step.error()))
        return refusal(DosError::path_not_found);
    return step;
}

// What mastering tools make of a long name for the primary tree.
ShortName mastered_name(StringView native) {
    fs::Name plain;
    for (usize at = 0; at < native.size(); at++) {
        const char c = native[at];
        plain.put(is_letter(c) || is_digit(c) || at == native.rfind('.') ? c : '_');
    }
    return ShortName::basis_of(plain);
}

} // namespace

Result<void> NameSpace::go_to_root(u8 drive, fs::Location& place) {
    drive_at_work = drive;
    const char root[] = {letter_of(drive), ':', '/'};
    return fs::locate({root, sizeof root}, {}, place);
}

Result<void> NameSpace::go_down(fs::Location& place, const ShortName& name, Naming naming) {
    if (place.entry.node.kind != fs::Kind::directory)
        return refusal(DosError::path_not_found);
    if (place.volume->writable() != nullptr) {
        const fs::Node directory = place.entry.node;
        TRY(place.volume->find(directory, to_native(name), place.entry));
    } else {
        const Ref<Listing> listing = TRY(listings.of(place, naming));
        const Listing::Item* item = listing->find(name);
        if (item == nullptr)
            return refusal(DosError::file_not_found);
        if (item->is_link)
            return locate_link(place, listing->native_name(*item), place);
        place.entry.node = item->node;
        place.entry.name.assign(listing->native_name(*item));
    }
    print(place.path, "{}{}", place.path.view().ends_with("/") ? "" : "/", place.entry.name);
    return {};
}

Result<void> NameSpace::locate_in_mounted_tree(const TruePath& path, fs::Location& found) {
    TRY(go_to_root(path.drive(), found));
    for (StringView names = path.names(); !names.empty();) {
        const ShortName name = take_name(names);
        TRY(as_part_of_path(go_down(found, name, Naming::aliases), names));
    }
    return {};
}

Result<void> NameSpace::go_to_primary_root(u8 drive, fs::Location& place) {
    const Ref<fs::Drive> holder = TRY(fs::drive(letter_of(drive)));
    fs::CdDrive* cd = holder->as_cd();
    if (cd == nullptr)
        return refusal(DosError::file_not_found);
    TRY(go_to_root(drive, place));
    if (primary_tree_of_.get() != place.volume.get()) {
        const Ref<fs::Disc> disc = TRY(cd->disc());
        primary_tree_ = TRY(iso9660::mount(disc, {cd->session_start(), iso9660::Tree::primary}));
        primary_tree_of_ = place.volume;
    }
    place.volume = primary_tree_;
    place.entry.node = primary_tree_->root();
    return {};
}

// Rock Ridge shares its directories with the primary tree. Joliet has its own, with no link between
// the two but the name; if that could be another's too, no twin is better than a wrong one.
Result<void> NameSpace::go_to_twin(fs::Location& primary, const fs::Location& parent,
                                   const Listing::Item& directory) {
    const Ref<Listing> candidates = TRY(listings.of(primary, Naming::truncated));
    for (const Listing::Item& item : candidates->items())
        if (item.node.kind == fs::Kind::directory &&
            item.node.identity == directory.node.identity) {
            primary.entry.node = item.node;
            return {};
        }
    const Ref<Listing> siblings = TRY(listings.of(parent));
    const ShortName name = mastered_name(siblings->native_name(directory));
    for (const Listing::Item& item : siblings->items())
        if (item.name != directory.name && mastered_name(siblings->native_name(item)) == name)
            return refusal(DosError::path_not_found);
    return go_down(primary, name, Naming::truncated);
}

// The path may start with aliases, as it does when it is relative to the current directory.
Result<void> NameSpace::locate_in_primary_tree(const TruePath& path, fs::Location& found) {
    TRY(go_to_primary_root(path.drive(), found));
    const Box<fs::Location> mounted = TRY(make_box<fs::Location>());
    TRY(go_to_root(path.drive(), *mounted));
    bool in_step = true;
    for (StringView names = path.names(); !names.empty();) {
        const ShortName name = take_name(names);
        const Ref<Listing> listing = in_step ? TRY(listings.of(*mounted)) : Ref<Listing>();
        const Listing::Item* item = listing ? listing->find(name) : nullptr;
        in_step = item != nullptr && item->node.kind == fs::Kind::directory;
        if (in_step) {
            TRY(go_to_twin(found, *mounted, *item));
            TRY(go_down(*mounted, name, Naming::aliases));
        } else {
            TRY(as_part_of_path(go_down(found, name, Naming::truncated), names));
        }
    }
    return {};
}

// A program on a CD has the names that MSCDEX would show built into it.
Result<void> NameSpace::locate(const TruePath& path, fs::Location& found) {
    const Result<void> mounted = locate_in_mounted_tree(path, found);
    if (!is_missing(mounted.error()) || !found.volume || found.volume->writable() != nullptr)
        return mounted;
    const Result<void> primary = locate_in_primary_tree(path, found);
    const bool got_to_last_name = to_dos_error(primary.error()) == DosError::file_not_found;
    return primary || got_to_last_name ? primary : mounted;
}

Result<void> NameSpace::locate(StringView dos_path, fs::Location& found) {
    return locate(TRY(true_path(dos_path)), found);
}

Result<void> NameSpace::locate_directory(const TruePath& path, fs::Location& found) {
    const Result<void> located = locate(path, found);
    if (located ? found.entry.node.kind != fs::Kind::directory : is_missing(located.error()))
        return refusal(DosError::path_not_found);
    return located;
}

Result<ShortName> NameSpace::name_in(const fs::Location& directory, StringView native) {
    if (directory.volume->writable() != nullptr) {
        fs::Entry entry;
        TRY(directory.volume->find(directory.entry.node, native, entry));
        return recorded_name(*directory.volume, entry);
    }
    const Ref<Listing> listing = TRY(listings.of(directory));
    for (const Listing::Item& item : listing->items())
        if (listing->native_name(item) == native)
            return item.name;
    return refusal(DosError::path_not_found);
}

Result<TruePath> NameSpace::dos_path_of(StringView native) {
    TruePath path;
    print(path.text, "{}\\", native.substr(0, native.find('/')));
    const Box<fs::Location> place = TRY(make_box<fs::Location>());
    TRY(go_to_root(path.drive(), *place));
    for (usize start = path.text.size(); start < native.size();) {
        const usize end = min(native.find('/', start), native.size());
        const ShortName name = TRY(name_in(*place, native.substr(start, end - start)));
        TRY(go_down(*place, name, Naming::aliases));
        path = path.child(name);
        if (path.text.overflowed())
            return refusal(DosError::path_not_found);
        start = end + 1;
    }
    return path;
}

} // namespace dos
