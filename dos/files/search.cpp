#include "dos/files/search.h"

#include "dos/service.h"
#include "fs/clock.h"

namespace dos {
namespace {

// Values of a cursor's position.
enum Position : u32 { at_label, at_dot, at_dot_dot, at_entries, at_end = ~u32{0} };

Match match_for(const ShortName& name, fs::Volume& volume, const fs::Node& node) {
    return {name, attributes_of(volume, node), stamp_of(node.modified), size_of(node),
            volume.writable() != nullptr ? static_cast<u32>(node.identity) : 0};
}

// What functions 4Eh and 4Fh leave in the DTA.
struct FindBlock {
    Search search;
    u8 attributes = 0;
    Stamp stamp;
    Le32 size{0};
    u8 name[13]{};
};
static_assert(sizeof(FindBlock) == 43 && offsetof(FindBlock, name) == 0x1E);

Result<void> report(Computer& pc, const Search& search, Result<Match> found) {
    pc.memory.put(pc.files.transfer_area, search);
    const Match match = TRY(found);
    FindBlock block{search, match.attributes, match.stamp, match.size};
    copy_bytes(block.name, match.name.text().view().bytes());
    pc.memory.put(pc.files.transfer_area, block);
    pc.cpu.ax = 0;
    return {};
}

Result<void> find_first(Computer& pc) {
    NameSpace& names = pc.files.names;
    const DosPath typed = pc.files.path_at(pc.cpu.ds_dx());
    Search search;
    if (const Device* device = TRY(names.device_at(typed)))
        return report(pc, search,
                      Match{to_padded(device->name()), attribute::device, stamp_of(fs::now())});
    const TruePath path = TRY(names.true_path(typed, NameSpace::Wildcards::in_last_name));
    search.pattern = path.last_name();
    search.attributes = pc.cpu.cl;
    const Result<Match> found = search.first(names, path.parent());
    return report(pc, search, found);
}

Result<void> find_next(Computer& pc) {
    auto search = pc.memory.get<Search>(pc.files.transfer_area);
    const Result<Match> found = search.next(pc.files.names);
    return report(pc, search, found);
}

Result<void> set_transfer_area(Computer& pc) {
    pc.files.transfer_area = pc.cpu.ds_dx();
    return {};
}

Result<void> get_transfer_area(Computer& pc) {
    pc.cpu.es = pc.files.transfer_area.segment;
    pc.cpu.bx = pc.files.transfer_area.offset;
    return {};
}

constexpr Service services[] = {
    {0x21, 0x1A, set_transfer_area},
    {0x21, 0x2F, get_transfer_area},
    {0x21, 0x4E, with_carry<find_first>},
    {0x21, 0x4F, with_carry<find_next>},
};
const ServiceTable table{services};

} // namespace

bool Search::wants(const Match& match) const {
    constexpr u8 only_on_request =
        attribute::hidden | attribute::system | attribute::label | attribute::directory;
    return (match.attributes & only_on_request & ~attributes) == 0 && matches(pattern, match.name);
}

Result<Match> Search::first(NameSpace& names, const TruePath& directory) {
    drive = directory.drive() + 1;
    if (!has_wildcards(pattern) && (attributes & attribute::label) == 0)
        return only_entry(names, directory);
    const Box<fs::Location> place = TRY(make_box<fs::Location>());
    TRY(names.locate_directory(directory, *place));
    if (place->volume->writable() != nullptr)
        names.listings.forget(*place);
    cursor = {TRY(names.number_directory(directory)), at_label};
    return next(names);
}

// By way of a path, so that it finds whatever could be opened.
Result<Match> Search::only_entry(NameSpace& names, const TruePath& directory) {
    fs::Location place;
    const Result<void> located = names.locate(directory.child(pattern), place);
    if (to_dos_error(located.error()) == DosError::file_not_found)
        return refusal(DosError::no_more_files);
    TRY(located);
    const Match match = match_for(pattern, *place.volume, place.entry.node);
    if (pattern == ShortName{} || !wants(match))
        return refusal(DosError::no_more_files);
    return match;
}

Result<Match> Search::next(NameSpace& names) {
    if (cursor.position == at_end)
        return refusal(DosError::no_more_files);
    const TruePath path = TRY(names.numbered_directory(cursor.directory));
    fs::Location directory;
    TRY(names.locate_directory(path, directory));
    const bool label_only = attributes == attribute::label;
    while (cursor.position < at_entries) {
        const u32 position = replace(cursor.position, label_only ? at_end : cursor.position + 1);
        Match match = match_for(to_padded(position == at_dot ? "." : ".."), *directory.volume,
                                directory.entry.node);
        bool exists = !path.is_root() && !label_only;
        if (position == at_label) {
            exists = (path.is_root() || label_only) && !directory.volume->label().empty();
            match.name = to_padded(directory.volume->label());
            match.attributes = attribute::label;
        }
        if (!exists || !wants(match))
            continue;
        if (position == at_dot_dot) {
            TRY(names.locate_directory(path.parent(), directory));
            match.cluster = match_for({}, *directory.volume, directory.entry.node).cluster;
        }
        return match;
    }
    return next_entry(names, directory);
}

Result<Match> Search::next_entry(NameSpace& names, const fs::Location& directory) {
    if (cursor.position == at_end)
        return refusal(DosError::no_more_files);
    fs::Volume& volume = *directory.volume;
    const Ref<Listing> listing = TRY(names.listings.of(directory));
    for (const Listing::Item& item : listing->items_from(cursor.position - at_entries)) {
        if (!matches(pattern, item.name))
            continue;
        fs::Entry entry{item.node, {}};
        if (volume.writable() != nullptr) { // it may have changed or gone since it was listed
            const Result<void> found =
                volume.find(directory.entry.node, listing->native_name(item), entry);
            if (found.error().code == Errc::not_found)
                continue;
            TRY(found);
        }
        if (const Match match = match_for(item.name, volume, entry.node); wants(match)) {
            cursor.position = at_entries + item.position + 1;
            return match;
        }
    }
    cursor.position = at_end;
    return refusal(DosError::no_more_files);
}

} // namespace dos
