#include "fs/iso9660/rock_ridge.h"

#include "fs/iso9660/dates.h"
#include "fs/iso9660/zisofs.h"
#include "fs/names.h"
#include "fs/walk.h"

namespace iso9660::rock_ridge {
namespace {

using susp::tag;

constexpr Error short_entry{Errc::damaged, "Rock Ridge entry is too short for its kind"};

// What the entries of one record say, beyond the changes that they make to its node.
struct Findings {
    fs::Name name; // as recorded, not yet safe
    bool name_complete = false;
    bool relocated = false;
    bool has_child_link = false;
    u32 child_block = 0;
};

void note_name(const susp::Entry& entry, Findings& findings) {
    if (entry.body.empty() || findings.name_complete)
        return;
    findings.name.write(StringView(entry.body.subspan(1)));
    findings.name_complete = (entry.body[0] & part::continues) == 0;
}

void note_mode(const Posix& posix, fs::Node& node) {
    const u32 type = posix.mode.value() & mode::type_mask;
    // A link is known by its SL entry, and a directory by the record itself.
    if (node.kind == fs::Kind::file && (type == mode::pipe || type == mode::character_device ||
                                        type == mode::block_device || type == mode::socket))
        node.kind = fs::Kind::other;
}

Result<void> note(const susp::Entry& entry, Findings& findings, fs::Node& node) {
    switch (entry.tag) {
    case tag("NM"):
        note_name(entry, findings);
        break;
    case tag("PX"):
        if (const auto* posix = entry.as<Posix>())
            note_mode(*posix, node);
        break;
    case tag("TF"):
        if (const fs::DateTime time = find_stamp(entry, Stamp::modified); time.year != 0)
            node.modified = time;
        break;
    case tag("SL"):
        if (node.kind != fs::Kind::directory)
            node.kind = fs::Kind::link;
        break;
    case tag("RE"):
        findings.relocated = true;
        break;
    case tag("CL"):
        if (entry.as<Both32>() == nullptr)
            return short_entry;
        findings.has_child_link = true;
        findings.child_block = entry.as<Both32>()->value();
        break;
    case tag("ZF"):
    case tag("Z2"):
    case tag("SF"):
        if (node.kind == fs::Kind::directory)
            break;
        node.locator[locator::data] = 0; // the extent is not the file's bytes
        if (entry.tag != tag("SF"))
            node.size = TRY(zisofs::expanded_size(entry));
        break;
    default:
        break;
    }
    return {};
}

Result<void> note_all(susp::Reader&& entries, Findings& findings, fs::Node& node) {
    for (susp::Entry entry; TRY(entries.next(entry));)
        TRY(note(entry, findings, node));
    if (findings.name.overflowed())
        return Error{Errc::over_limit, "Rock Ridge name is longer than {} bytes",
                     fs::Name::capacity};
    return {};
}

// Adds the components of one SL entry. `separate` says that a '/' is due before the next one.
Result<void> append_components(ConstBytes components, fs::PathText& target, bool& separate) {
    while (components.size() >= sizeof(Component)) {
        const Component component = view_as<Component>(components);
        components = components.subspan(sizeof component);
        if (component.length > components.size())
            return Error{Errc::damaged, "Rock Ridge link component runs past its SL entry"};
        if (replace(separate, (component.flags & part::continues) == 0))
            target.put('/');
        if ((component.flags & (part::root | part::volume_root)) != 0) {
            target.put('/'); // in mid-path, this is how mkisofs records a doubled slash
            separate = false;
        } else if ((component.flags & part::parent) != 0) {
            target.write("..");
        } else if ((component.flags & part::current) != 0) {
            target.write(".");
        } else {
            target.write(StringView(components.first(component.length)));
        }
        components = components.subspan(component.length);
    }
    return {};
}

bool is_relocation_name(StringView name) {
    return name.equals_ignoring_case("rr_moved") || name.equals_ignoring_case(".rr_moved");
}

// Damage is left for a listing to report.
Result<bool> unless_fatal(const Result<bool>& result, bool instead) {
    return result || fs::ends_walk(result.error()) ? result : instead;
}

Result<bool> survey(susp::Reader&& entries, Presence& presence) {
    for (susp::Entry entry; TRY(entries.next(entry));) {
        // The ER entry is no guide: it has three spellings, and is often missing.
        presence.has_names |= entry.tag == tag("NM") && entry.body.size() > 1;
        presence.present |= entry.tag == tag("NM") || entry.tag == tag("PX") ||
                            entry.tag == tag("RR") || entry.tag == tag("SL") ||
                            entry.tag == tag("TF") || entry.tag == tag("ZF") ||
                            entry.tag == tag("CL");
    }
    return true;
}

} // namespace

fs::DateTime find_stamp(const susp::Entry& entry, Stamp stamp) {
    constexpr u8 long_form = 0x80;
    const u32 wanted = 1U << static_cast<u8>(stamp);
    if (entry.body.empty() || (entry.body[0] & wanted) == 0)
        return {};
    const u8 flags = entry.body[0];
    const usize size = (flags & long_form) != 0 ? sizeof(LongDate) : sizeof(ShortDate);
    usize at = sizeof flags;
    for (u32 earlier = 1; earlier < wanted; earlier <<= 1)
        at += (flags & earlier) != 0 ? size : 0;
    if (at + size > entry.body.size())
        return {};
    const ConstBytes date = entry.body.subspan(at);
    return size == sizeof(LongDate) ? decode(view_as<LongDate>(date))
                                    : decode(view_as<ShortDate>(date));
}

Result<Presence> detect(iso9660::Volume& primary) {
    // A later session may carry over many records without Rock Ridge before its first with it.
    constexpr u32 records_to_try = 4096;
    const fs::Node root = primary.root();
    RecordReader records(primary.medium(), root.locator[locator::data], root.size);
    Presence presence;
    bool announced = false;
    for (u32 i = 0; i < records_to_try && !presence.has_names; i++) {
        Record record;
        if (!TRY(unless_fatal(records.next(record), true)))
            break;
        if (record.bytes.empty())
            continue;
        const bool first = record.position == records.start();
        if (first)
            announced = susp::find_announcement(record, presence.skip);
        TRY(unless_fatal(
            survey({primary.medium(), record, first ? u8{0} : presence.skip}, presence), true));
        if (first && !announced) // whereas if this record is lost, the others must tell
            break;
    }
    presence.present &= announced || presence.has_names;
    return presence;
}

susp::Reader Volume::entries_of(const Record& record) const {
    // Only the root's "." is ever asked about, and the skip does not apply to it.
    return {medium(), record, record.is_self_or_parent() ? u8{0} : skip_};
}

Result<bool> Volume::interpret(const Record& record, fs::Entry& entry) {
    Findings findings;
    const Result<void> noted = note_all(entries_of(record), findings, entry.node);
    if (!findings.name.empty() && !findings.name.overflowed())
        fs::set_name(entry.name, findings.name);
    if (entry.name.empty() || entry.name.overflowed()) {
        const bool too_long = entry.name.overflowed();
        TRY(iso9660::Volume::interpret(record, entry));
        if (too_long)
            return Error{Errc::over_limit, "Rock Ridge name is longer than {} bytes once escaped",
                         fs::Name::capacity};
    }
    TRY(noted);

    // 4.1.5: a directory deeper than eight levels is recorded higher up and marked RE there. A
    // file with a CL entry keeps its place.
    if (findings.relocated)
        return false;
    if (findings.has_child_link)
        TRY(follow_child_link(findings.child_block, entry.node));
    if (entry.node.kind == fs::Kind::directory && is_relocation_name(entry.name))
        return !TRY(unless_fatal(holds_only_relocated(entry.node), false));
    return true;
}

Result<void> Volume::follow_child_link(u32 block, fs::Node& node) const {
    SavedRecord self;
    TRY(self.load(medium(), medium().offset_of(block)));
    if (!self.is_self_or_parent() || !self.has(flag::directory))
        return Error{Errc::damaged, "Rock Ridge CL entry names block {}, which is no directory",
                     block};
    node.kind = fs::Kind::directory;
    node.size = self.header().size.value();
    node.identity = node.locator[locator::data] = self.position;
    return {};
}

// False for an empty directory, which is a user's that happens to have the name.
Result<bool> Volume::holds_only_relocated(const fs::Node& directory) const {
    RecordReader records(medium(), directory.locator[locator::data], directory.size);
    bool any = false;
    for (Record record; TRY(records.next(record));) {
        if (record.is_self_or_parent())
            continue;
        Findings findings;
        fs::Node unused;
        TRY(note_all(entries_of(record), findings, unused));
        if (!findings.relocated)
            return false;
        any = true;
    }
    return any;
}

Result<Ref<File>> Volume::open(const fs::Node& file) {
    const Ref<File> stored = TRY(iso9660::Volume::open(file));
    if (file.locator[locator::data] != 0)
        return stored;
    SavedRecord record;
    TRY(record.load(medium(), file.locator[locator::record]));
    susp::Reader entries = entries_of(record);
    for (susp::Entry entry; TRY(entries.next(entry));) {
        if (entry.tag == tag("ZF") || entry.tag == tag("Z2"))
            return zisofs::open(stored, entry);
        if (entry.tag == tag("SF"))
            return Error{Errc::unsupported, "Rock Ridge sparse files (SF) are not supported"};
    }
    return stored;
}

Result<void> Volume::read_link(const fs::Node& link, fs::PathText& target) {
    if (link.kind != fs::Kind::link)
        return iso9660::Volume::read_link(link, target);
    SavedRecord record;
    TRY(record.load(medium(), link.locator[locator::record]));
    susp::Reader entries = entries_of(record);
    fs::PathText recorded;
    bool separate = false;
    for (susp::Entry entry; TRY(entries.next(entry));)
        if (entry.tag == tag("SL") && !entry.body.empty())
            TRY(append_components(entry.body.subspan(1), recorded, separate));
    target.clear();
    fs::write_safe(target, recorded);
    if (recorded.overflowed() || target.overflowed())
        return Error{Errc::over_limit, "link target is longer than {} bytes",
                     fs::PathText::capacity};
    return {};
}

} // namespace iso9660::rock_ridge
