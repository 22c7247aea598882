// INT 21h: the file control block calls that work on names.
#include "dos/files/by_name.h"
#include "dos/files/fcb.h"
#include "dos/files/search.h"
#include "dos/service.h"
#include "fs/fat/layout.h"

namespace dos {
namespace {

// In a block that is not open, these follow the name.
constexpr u16 cursor_offset = sizeof(FcbName), new_name_offset = 0x11;

ShortName normalised(const ShortName& recorded) {
    ShortName name = recorded;
    const Bytes parts[] = {name.stem, name.extension};
    for (const Bytes part : parts)
        for (usize at = 0; at < part.size(); at++)
            if (part[at] == '*')
                fill_bytes(part.subspan(at), '?');
            else
                part[at] = upper_case(part[at]);
    return name;
}

Search search_for(const FcbArgument& fcb) {
    Search search;
    search.pattern = fcb.name();
    search.attributes = fcb.prefix.attributes;
    return search;
}

// The DTA gets a block of the same kind, with the directory entry in place of the name.
Result<void> report(FcbArgument& fcb, const Search& search, const Match& match) {
    Computer& pc = fcb.pc;
    const u8 drive = TRY(pc.files.names.drive_numbered(fcb.file.drive));
    pc.memory.put(fcb.address + cursor_offset, search.cursor);
    FarPointer out = pc.files.transfer_area;
    if (fcb.prefix.mark == FcbPrefix::extended) {
        pc.memory.put(out, fcb.prefix);
        out = out + sizeof(FcbPrefix);
    }
    pc.memory.put(out, static_cast<u8>(drive + 1));
    pc.memory.put(out + 1, fat::Slot{.name = match.name,
                                     .attributes = match.attributes,
                                     .time = match.stamp.time,
                                     .date = match.stamp.date,
                                     .cluster_low = static_cast<u16>(match.cluster),
                                     .size = match.size});
    return {};
}

Result<void> find_first(FcbArgument& fcb) {
    Search search = search_for(fcb);
    const Match match = TRY(search.first(fcb.pc.files.names, TRY(fcb.current_directory())));
    return report(fcb, search, match);
}

Result<void> find_next(FcbArgument& fcb) {
    Search search = search_for(fcb);
    search.cursor = fcb.pc.memory.get<Search::Cursor>(fcb.address + cursor_offset);
    const Match match = TRY(search.next(fcb.pc.files.names));
    return report(fcb, search, match);
}

// Fails unless there is at least one that `act` returns true for.
template <class Act>
Result<void> for_each_match(FcbArgument& fcb, Act act) {
    NameSpace& names = fcb.pc.files.names;
    const TruePath directory = TRY(fcb.current_directory());
    Search search = search_for(fcb);
    bool acted = false;
    for (Result<Match> match = search.first(names, directory);
         to_dos_error(match.error()) != DosError::no_more_files; match = search.next(names))
        if (const Match found = TRY(match);
            found.name.stem[0] != '.' && (found.attributes & attribute::label) == 0)
            acted |= TRY(act(directory, found));
    return acted ? Result<void>{} : refusal(DosError::file_not_found);
}

Result<void> delete_files(FcbArgument& fcb) {
    return for_each_match(fcb, [&](const TruePath& directory, const Match& match) -> Result<bool> {
        if ((match.attributes & (attribute::read_only | attribute::directory)) != 0)
            return false;
        TRY(delete_file(fcb.pc.files, directory.child(match.name)));
        return true;
    });
}

// A '?' in the new name keeps the old name's character.
Result<void> rename_files(FcbArgument& fcb) {
    const ShortName pattern =
        normalised(fcb.pc.memory.get<ShortName>(fcb.address + new_name_offset));
    return for_each_match(fcb, [&](const TruePath& directory, const Match& match) -> Result<bool> {
        ShortName name = pattern;
        for (usize at = 0; at < sizeof name; at++)
            if (pattern.padded()[at] == '?')
                bytes_of(name)[at] = match.name.padded()[at];
        TRY(rename_entry(fcb.pc.files, directory.child(match.name), TRY(path_in(directory, name))));
        return true;
    });
}

Result<void> parse(Computer& pc) {
    constexpr u8 wildcards = 1, bad_drive = 0xFF;
    const DosPath text = pc.files.path_at(far(pc.cpu.ds, pc.cpu.si));
    const FarPointer block = far(pc.cpu.es, pc.cpu.di);
    auto parsed = pc.memory.get<FcbName>(block);
    StringView rest = text;
    const bool names_drive = parse_fcb_name(rest, pc.cpu.al, parsed);
    pc.memory.put(block, parsed);
    pc.memory.put(block + offsetof(Fcb, block), u32{0}); // and the record size
    pc.cpu.si += text.size() - rest.size();
    pc.cpu.al = has_wildcards(parsed.name) ? wildcards : 0;
    if (names_drive && (parsed.drive == 0 || !pc.files.names.drive_numbered(parsed.drive)))
        pc.cpu.al = bad_drive;
    return {};
}

constexpr Service services[] = {
    {0x21, 0x11, with_status<find_first>},
    {0x21, 0x12, with_status<find_next>},
    {0x21, 0x13, with_status<delete_files>},
    {0x21, 0x17, with_status<rename_files>},
    {0x21, 0x29, parse},
};
const ServiceTable table{services};

} // namespace

FcbArgument::FcbArgument(Computer& computer) : pc(computer), address(pc.cpu.ds_dx()) {
    if (pc.memory.get<u8>(address) == FcbPrefix::extended) {
        prefix = pc.memory.get<FcbPrefix>(address);
        address = address + sizeof prefix;
    }
    pc.memory.read(address, bytes_of<Fcb>(*this));
}

void FcbArgument::store(usize length) const {
    Fcb fields = *this; // NOLINT(*-slicing)
    pc.memory.write(address, bytes_of(fields).first(length));
}

Result<TruePath> FcbArgument::current_directory() const {
    return pc.files.names.directory_of(TRY(pc.files.names.drive_numbered(file.drive)));
}

ShortName FcbArgument::name() const {
    return normalised(file.name);
}

Result<TruePath> path_in(const TruePath& directory, const ShortName& name) {
    const TruePath path = directory.child(name);
    if (ShortName parsed; !parse_name(name.text(), parsed) || parsed != name ||
                          has_wildcards(name) || path.text.overflowed())
        return refusal(DosError::file_not_found);
    return path;
}

} // namespace dos
