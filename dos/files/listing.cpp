#include "dos/files/listing.h"

#include "drivers/device.h"
#include "fs/fat/volume.h"
#include "fs/walk.h"
#include "kernel/lib/algorithm.h"

namespace dos {
namespace {

// Before another directory is read, older listings go until they hold at most this many entries.
constexpr usize max_items_kept = 20'000;

// A file called AUX.C could never be opened under that name.
bool is_device_name(const ShortName& name) {
    return device_called(name) != nullptr;
}

bool has_lower_case(StringView name) {
    for (const char c : name)
        if (c != to_upper(c))
            return true;
    return false;
}

[[gnu::noinline]] Result<fs::Node> target_of(const fs::Location& directory, StringView link) {
    const Box<fs::Location> target = TRY(make_box<fs::Location>());
    TRY(locate_link(directory, link, *target));
    return target->entry.node;
}

} // namespace

Result<void> locate_link(const fs::Location& directory, StringView name, fs::Location& target) {
    fs::Name path("./"); // so that "a:b" is not taken for a drive
    path.write(name);
    return fs::locate(path, directory.path, target);
}

Result<ShortName> recorded_name(fs::Volume& volume, const fs::Entry& entry) {
    // FAT keeps a DOS program's accented name as a long one, and the program must find it again.
    ShortName name;
    if (fits_dos(entry.name, name) && to_native(name).view() == entry.name.view() &&
        !entry.name.view().contains(' '))
        return name;
    Text<4 * sizeof(ShortName)> native;
    TRY(volume.recorded_short_name(entry.node, native));
    return fits_dos(native, name) ? name : ShortName::basis_of(native);
}

Result<void> Listing::read(const fs::Location& directory, Naming naming) {
    volume_ = directory.volume;
    identity_ = directory.entry.node.identity;
    const Box<fs::Directory> entries = TRY(volume_->list(directory.entry.node));
    for (fs::Entry entry;;) {
        TRY(tasks::checkpoint());
        Result<bool> found = entries->next(entry);
        if (found && !*found)
            break;
        // DOS has no way to report one damaged entry or dangling link, so they are left out.
        const Error error = found ? add(directory, entry).error() : found.error();
        if (fs::ends_walk(error) || error.code == Errc::out_of_memory ||
            error.code == Errc::unreadable)
            return error;
    }
    if (volume_->writable() == nullptr && naming == Naming::aliases)
        TRY(give_aliases());
    TRY(by_name_.resize(items_.size()));
    for (u32 index = 0; index < items_.size(); index++)
        by_name_[index] = index;
    sort(by_name_.span(), [&](u32 a, u32 b) {
        return items_[a].name == items_[b].name ? a < b : items_[a].name < items_[b].name;
    });
    return {};
}

Result<void> Listing::add(const fs::Location& directory, const fs::Entry& entry) {
    Item item;
    item.is_link = entry.node.kind == fs::Kind::link;
    item.node = item.is_link ? TRY(target_of(directory, entry.name)) : entry.node;
    if (item.node.kind == fs::Kind::other)
        return {};
    if (volume_->writable() != nullptr) {
        item.name = TRY(recorded_name(*volume_, entry));
        item.position = fat::Volume::slot_of(entry.node);
    } else {
        item.name = ShortName::basis_of(entry.name);
        item.position = items_.size();
    }
    item.native_start = native_names_.size();
    item.native_size = entry.name.size();
    for (const u8 byte : entry.name.view().bytes())
        TRY(native_names_.push_back(byte));
    return items_.push_back(item);
}

// Names in upper case claim theirs first, then other short names; the rest are numbered in the
// directory's order. So the aliases depend on the disc alone.
Result<void> Listing::give_aliases() {
    fs::ShortNameSet taken;
    TRY(taken.reset(items_.size()));
    constexpr bool passes[] = {false, true};
    for (const bool lower_case : passes)
        for (Item& item : items_) {
            const StringView native = native_name(item);
            if (ShortName own; has_lower_case(native) == lower_case && !native.contains(' ') &&
                               fits_dos(native, own) && !is_device_name(own) && taken.claim(own)) {
                item.name = own;
                item.has_own_name = true;
            }
        }
    for (Item& item : items_)
        if (!item.has_own_name)
            item.name = TRY(taken.claim_alias(item.name));
    return {};
}

bool Listing::is_of(const fs::Location& directory) const {
    return volume_.get() == directory.volume.get() && identity_ == directory.entry.node.identity;
}

Span<const Listing::Item> Listing::items_from(u32 position) const {
    return items().subspan(
        partition_point(items_.size(), [&](usize at) { return items_[at].position < position; }));
}

const Listing::Item* Listing::find(const ShortName& name) const {
    const usize place = partition_point(by_name_.size(),
                                        [&](usize at) { return items_[by_name_[at]].name < name; });
    const Item* item = place < by_name_.size() ? &items_[by_name_[place]] : nullptr;
    return item != nullptr && item->name == name ? item : nullptr;
}

StringView Listing::native_name(const Item& item) const {
    return StringView(native_names_.span().subspan(item.native_start, item.native_size));
}

Result<Ref<Listing>> Listings::of(const fs::Location& directory, Listing::Naming naming) {
    const Span<Ref<Listing>> recent(recent_);
    usize at = 0;
    while (at < recent.size() - 1 && !(recent[at] && recent[at]->is_of(directory)))
        at++;
    if (!recent[at] || !recent[at]->is_of(directory)) {
        usize items_kept = 0;
        for (Ref<Listing>& older : recent)
            if (older && (items_kept += older->items().size()) > max_items_kept)
                older = {};
        const Ref<Listing> fresh = TRY(make_ref<Listing>());
        TRY(fresh->read(directory, naming));
        recent[at] = fresh;
    }
    for (; at > 0; at--)
        recent[at] = replace(recent[at - 1], recent[at]);
    return recent[0];
}

void Listings::forget(const fs::Location& directory) {
    for (Ref<Listing>& listing : recent_)
        if (listing && listing->is_of(directory))
            listing = {};
}

} // namespace dos
