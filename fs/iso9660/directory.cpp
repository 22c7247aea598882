#include "fs/iso9660/directory.h"

#include "fs/iso9660/file.h"
#include "fs/iso9660/identifiers.h"
#include "fs/names.h"
#include "fs/walk.h"

namespace iso9660 {
namespace {

// From worst to best.
enum class Match : u8 { none, other_version, other_case, without_version, exact };

// The name that was typed, in the forms that an entry's name is compared with.
struct Wanted {
    explicit Wanted(StringView name)
        : typed(name), shown(without_full_stop(without_first_version(name))) {}

    Match match(StringView name) const {
        if (fs::same_ignoring_case(name, typed))
            return name == typed ? Match::exact : Match::other_case;
        if (shown.size() != typed.size() && fs::same_ignoring_case(name, shown))
            return name == shown ? Match::without_version : Match::other_case;
        // 9.3: the highest version comes first, and so is the one that a bare name finds.
        const StringView stem = without_any_version(name);
        if (stem.size() != name.size() && shown.size() + 1 >= typed.size() &&
            fs::same_ignoring_case(without_full_stop(stem), shown))
            return Match::other_version;
        return Match::none;
    }

    StringView typed;
    StringView shown;
};

// Entries can look alike: writers cut long names short, and a name can be spelled like another's
// escapes. "NAME;;2" asks for the second that is shown as NAME.
class Namesake {
public:
    explicit Namesake(StringView typed) {
        const StringView stem = without_any_version(typed);
        if (stem.size() == typed.size() || !stem.ends_with(";"))
            return;
        if (Result<u64> number = parse_number(typed.substr(stem.size() + 1))) {
            name_ = stem.substr(0, stem.size() - 1);
            to_come_ = *number;
        }
    }

    // To be called once for each entry, in order.
    bool is(StringView name) { return to_come_ != 0 && name == name_ && --to_come_ == 0; }

private:
    StringView name_;
    u64 to_come_ = 0;
};

} // namespace

Directory::Directory(Volume& volume, const fs::Node& node)
    : volume_(&volume), records_(volume.medium(), node.locator[locator::data], node.size) {}

Result<bool> Directory::next(fs::Entry& entry) {
    while (true) {
        entry.name.clear();
        Record record;
        const bool follows_damage = replace(after_damage_, true);
        if (!TRY(records_.next(record)))
            return false;
        after_damage_ = record.identifier().empty() && !record.has(flag::directory);
        // An associated file is a Macintosh resource fork, under the same name as the file itself.
        if (record.is_self_or_parent() || record.has(flag::associated))
            continue;
        // Parts that follow a lost one must not pass for a file of their own.
        if (parts_broken_ && record.identifier() == first_part_.identifier())
            continue;
        parts_broken_ = false;
        if (record.identifier().empty()) {
            if (record.has(flag::directory))
                continue; // how a few writers record "." and ".."
            return Error{Errc::damaged, "directory record has no name"};
        }
        if (follows_damage && TRY(may_continue_lost_part(record))) {
            first_part_.save(record);
            parts_broken_ = true;
            TRY(volume_->interpret(record, entry)); // so that the error has a name
            return Error{Errc::damaged, "multi-extent file may have lost its first part"};
        }
        if (TRY(make_entry(record, entry)))
            return true;
    }
}

// Nothing marks a part as the first. A last part even looks like a whole file, and only what is
// left of the record before it, which had the same length and name, can give it away.
Result<bool> Directory::may_continue_lost_part(const Record& record) const {
    if (record.has(flag::directory))
        return false;
    if (record.has(flag::more_extents))
        return true;
    const usize length = record.bytes.size();
    if (record.position % sector_size < length)
        return false;
    u8 storage[max_record_length];
    const Bytes remains(storage, length);
    TRY(volume_->medium().read(record.position - length, remains));
    const u8 flags = flags_of(volume_->medium(), view_as<RecordHeader>(remains));
    return (flags & flag::more_extents) != 0 &&
           StringView(remains).substr(sizeof(RecordHeader)).starts_with(record.identifier());
}

Result<bool> Directory::make_entry(const Record& record, fs::Entry& entry) {
    entry.node = volume_->node_for(record);
    entry.node.locator[locator::directory_start] = records_.start();
    entry.node.locator[locator::directory_size] = records_.size();
    if (!record.has(flag::more_extents) || record.has(flag::directory))
        return volume_->interpret(record, entry);

    first_part_.save(record);
    Result<u64> size =
        for_each_part(records_, first_part_, [](const Record&) { return Result<void>{}; });
    parts_broken_ = !size;
    if (size)
        entry.node.size = *size;
    const bool shown = TRY(volume_->interpret(first_part_, entry)); // so that an error has a name
    return size ? Result<bool>(shown) : size.error();
}

Result<void> Directory::find(StringView name, fs::Entry& found) {
    const Wanted wanted(name);
    Namesake namesake(name);
    Match best = Match::none;
    Result<void> outcome = Error{Errc::not_found, "no such file or directory"};
    fs::Entry entry;
    while (best != Match::exact && !(narrowed_ && only_.empty())) {
        if (narrowed_)
            seek(replace(only_, only_.subspan(1))[0]);
        Result<bool> more = next(entry);
        if (more && !*more)
            break;
        if (!more && fs::ends_walk(more.error()))
            return more.error();
        if (!more && entry.name.empty() && best == Match::none)
            outcome = more.error(); // the name may be among what was lost
        if (namesake.is(entry.name))
            entry.name.assign(name); // so that its path leads back to it
        const Match match = entry.name.empty() ? Match::none : wanted.match(entry.name);
        if (match > best) {
            best = match;
            found = entry;
            outcome = more ? Result<void>{} : more.error();
        }
    }
    return outcome;
}

} // namespace iso9660
