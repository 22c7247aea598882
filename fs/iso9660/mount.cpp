// Chooses which of a disc's trees to show.
#include "fs/iso9660/mount.h"

#include "fs/iso9660/directory.h"
#include "fs/iso9660/joliet.h"
#include "fs/iso9660/rock_ridge.h"
#include "fs/walk.h"

namespace iso9660 {
namespace {

template <class Kind, class... Arguments>
Result<Ref<Volume>> make_volume(const Arguments&... arguments) {
    return Ref<Volume>(TRY(make_ref<Kind>(arguments...)));
}

// Fails with Errc::not_found if the disc has no such tree. Rock Ridge without names counts as
// there only when it is `demanded`, or when there is no Joliet tree to take names from.
Result<Ref<Volume>> open_tree(const DescriptorSet& set, Tree tree, bool demanded) {
    if (tree == Tree::joliet) {
        if (!set.joliet)
            return Error{Errc::not_found, "this disc has no Joliet tree"};
        return make_volume<joliet::Volume>(set, *set.joliet);
    }
    if (tree == Tree::enhanced) {
        if (!set.enhanced)
            return Error{Errc::not_found, "this disc has no ISO 9660:1999 tree"};
        return make_volume<Volume>(set, *set.enhanced);
    }
    if (!set.primary)
        return Error{Errc::not_found, "this disc has no primary tree"};
    Ref<Volume> primary = TRY(make_volume<Volume>(set, *set.primary));
    if (tree == Tree::primary)
        return primary;
    const rock_ridge::Presence presence = TRY(rock_ridge::detect(*primary));
    if (!presence.present || !(presence.has_names || demanded || !set.joliet))
        return Error{Errc::not_found, "this disc has no Rock Ridge entries"};
    return make_volume<rock_ridge::Volume>(set, presence.skip);
}

// From worst to best.
enum class Health : u8 { absent, unreadable, empty, has_entries };

// If the root has nothing to show, `complaint` says why.
Result<Health> examine_root(Volume& volume, Warning& complaint) {
    Directory root(volume, volume.root());
    fs::Entry entry;
    for (Health health = Health::empty;; health = Health::unreadable) {
        Result<bool> more = root.next(entry);
        if (!more && fs::ends_walk(more.error()))
            return more.error();
        // Damage to one entry is to be reported, not papered over with another tree's names.
        if (more ? *more : !entry.name.empty()) {
            complaint.clear();
            return Health::has_entries;
        }
        if (health == Health::empty) {
            print(complaint, "the {} tree is not shown: ", volume.format());
            if (more)
                complaint.write("its root is empty");
            else
                print(complaint, "{}", more.error());
        }
        if (more)
            return health;
    }
}

// The first tree, in order of preference, that has anything to show.
Result<Ref<Volume>> open_best_tree(const DescriptorSet& set) {
    constexpr Tree preference[] = {Tree::rock_ridge, Tree::joliet, Tree::primary, Tree::enhanced};
    Ref<Volume> best;
    Health best_health = Health::absent;
    Warning passed_over; // the first tree that had nothing to show
    for (const Tree tree : preference) {
        Result<Ref<Volume>> volume = open_tree(set, tree, false);
        if (!volume && volume.error().code == Errc::not_found) {
            // A primary root that cannot be read takes with it all sign of Rock Ridge.
            if (tree == Tree::rock_ridge && set.primary && set.joliet)
                TRY(examine_root(*TRY(open_tree(set, Tree::primary, false)), passed_over));
            continue;
        }
        const Ref<Volume> candidate = TRY(moved(volume));
        Warning complaint;
        const Health health = TRY(examine_root(*candidate, complaint));
        if (health > best_health) {
            best = candidate;
            best_health = health;
        }
        if (health == Health::has_entries) {
            best->set_warning(passed_over);
            break;
        }
        if (passed_over.empty())
            passed_over = complaint;
    }
    return best;
}

} // namespace

Result<Ref<fs::Volume>> mount(Ref<fs::Disc> disc, const MountOptions& options) {
    DescriptorSet set;
    TRY(read_descriptors(moved(disc), options.session_start, set));
    return Ref<fs::Volume>(
        TRY(options.tree == Tree::best ? open_best_tree(set) : open_tree(set, options.tree, true)));
}

} // namespace iso9660
