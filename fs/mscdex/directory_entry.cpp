// Function 150Fh: from a path to a directory record. Names are compared as recorded bytes.
#include "fs/iso9660/identifiers.h"
#include "fs/iso9660/volume.h"
#include "fs/mscdex/call.h"
#include "fs/mscdex/descriptors.h"
#include "fs/names.h"
#include "fs/walk.h"

namespace mscdex {
namespace {

using iso9660::Record;
using iso9660::SavedRecord;

constexpr Error path_not_found{Errc::not_a_directory, "no such directory"};

// The second byte of a Shift-JIS pair may look like a backslash or a letter, and is neither.
enum class Encoding : u8 { single_bytes, shift_jis };

usize character_length(StringView text, usize at, Encoding encoding) {
    const bool pair = encoding == Encoding::shift_jis && at + 1 < text.size() &&
                      fs::starts_shift_jis_pair(text.bytes()[at]);
    return pair ? 2 : 1;
}

bool is_separator(char c) {
    return c == '\\' || c == '/';
}

// Removes the first name from `path`. It is empty only at the end.
StringView take_name(StringView& path, Encoding encoding) {
    while (!path.empty() && is_separator(path[0]))
        path = path.substr(1);
    usize length = 0;
    while (length < path.size() && !is_separator(path[length]))
        length += character_length(path, length, encoding);
    return replace(path, path.substr(length)).substr(0, length);
}

struct Identifier {
    explicit Identifier(StringView whole)
        : unversioned(iso9660::without_any_version(whole)),
          name(iso9660::without_full_stop(unversioned)),
          has_version(unversioned.size() != whole.size()) {
        if (Result<u64> number = parse_number(whole.substr(whole.rfind(';') + 1));
            has_version && number)
            version = static_cast<u16>(min<u64>(*number, 0xFFFF));
    }

    StringView unversioned;
    StringView name;
    bool has_version;
    u16 version = 1;
};

// From worst to best.
enum class Match : u8 { none, other_case, exact };

Match match(const Identifier& wanted, const Identifier& recorded, Encoding encoding) {
    if ((wanted.has_version && wanted.version != recorded.version) ||
        !wanted.name.equals_ignoring_case(recorded.name))
        return Match::none;
    for (usize at = 0, length = 0; at < wanted.name.size(); at += length) {
        length = character_length(wanted.name, at, encoding);
        if (length == 2 && wanted.name[at + 1] != recorded.name[at + 1])
            return Match::none;
    }
    return wanted.name == recorded.name ? Match::exact : Match::other_case;
}

// The first record that fits is the highest version (ECMA-119 9.3), and a file's first extent.
Result<void> find(const iso9660::Medium& medium, const fs::Node& directory, StringView name,
                  Encoding encoding, SavedRecord& found) {
    const Identifier wanted(name);
    iso9660::RecordReader records(medium, directory.locator[iso9660::locator::data],
                                  directory.size);
    Result<void> outcome = Error{Errc::not_found, "no such file"};
    for (Match best = Match::none; best != Match::exact;) {
        Record record;
        Result<bool> more = records.next(record);
        if (!more && fs::ends_walk(more.error()))
            return more.error();
        if (!more && best == Match::none)
            outcome = more.error(); // the name may be among what was lost
        if (more && !*more)
            break;
        if (!more || record.is_self_or_parent() || record.has(iso9660::flag::associated))
            continue;
        if (const Match fit = match(wanted, Identifier(record.identifier()), encoding);
            fit > best) {
            best = fit;
            found.save(record);
            outcome = {};
        }
    }
    return outcome;
}

Result<void> follow(const iso9660::Volume& volume, StringView path, Encoding encoding,
                    SavedRecord& found) {
    fs::Node node = volume.root();
    StringView name = take_name(path, encoding);
    if (name.empty())
        return found.load(volume.medium(), node.locator[iso9660::locator::record]);
    while (!name.empty()) {
        if (name == "." || name == "..")
            return Error{Errc::not_a_directory, "the path may not have \".\" or \"..\" in it"};
        if (node.kind != fs::Kind::directory)
            return path_not_found;
        const Result<void> step = find(volume.medium(), node, name, encoding, found);
        name = take_name(path, encoding);
        if (!step)
            return step.error().code == Errc::not_found && !name.empty() ? path_not_found
                                                                         : step.error();
        node = volume.node_for(found);
    }
    return {};
}

// Copies as much as fits, and returns that length.
u8 copy_cut(Bytes to, ConstBytes from) {
    const usize length = min(to.size(), from.size());
    copy_bytes(to, from.first(length));
    return static_cast<u8>(length);
}

CanonicalEntry canonical_form(const iso9660::Medium& medium, const Record& record) {
    const iso9660::RecordHeader& header = record.header();
    const Identifier identifier(record.identifier());
    CanonicalEntry entry{};
    entry.attribute_blocks = header.attribute_blocks;
    entry.extent = header.extent.value();
    entry.block_size = static_cast<u16>(medium.block_size);
    entry.size = header.size.value();
    entry.recorded = header.recorded;
    if (medium.high_sierra)
        entry.recorded.quarter_hours_east = 0;
    entry.flags = record.flags;
    entry.unit_blocks = header.unit_blocks;
    entry.gap_blocks = header.gap_blocks;
    entry.volume_number = header.volume_number.value();
    entry.name_length =
        copy_cut(Bytes(entry.name).first(sizeof entry.name - 1), identifier.unversioned.bytes());
    entry.version = identifier.version;
    entry.system_use_length = copy_cut(entry.system_use, record.system_use());
    return entry;
}

} // namespace

Result<DirectoryEntry> directory_entry(DriveNumber drive, StringView path) {
    return serve(Function::directory_entry, drive, [&](fs::CdDrive& cd) -> Result<DirectoryEntry> {
        Preferred preferred;
        TRY(read_preferred(cd, preferred));
        const iso9660::Volume volume(preferred.set, preferred.descriptor);
        SavedRecord record;
        // A primary tree does not say which encoding it has, and real ones have both.
        const Result<void> found = follow(volume, path, Encoding::shift_jis, record);
        if (!found && (preferred.is_kanji() || fs::ends_walk(found.error()) ||
                       !follow(volume, path, Encoding::single_bytes, record)))
            return found.error();

        DirectoryEntry entry;
        entry.format = volume.medium().high_sierra ? DiscFormat::high_sierra : DiscFormat::iso9660;
        copy_bytes(entry.record, record.bytes);
        entry.canonical = canonical_form(volume.medium(), record);
        return entry;
    });
}

} // namespace mscdex
