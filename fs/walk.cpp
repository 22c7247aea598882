#include "fs/walk.h"

#include "kernel/lib/key_set.h"
#include "kernel/task.h"

namespace fs {
namespace {

class Walk {
public:
    Walk(Volume& volume, Visitor& visitor) : volume_(volume), visitor_(visitor) {}

    Result<void> run(const Node& top) {
        TRY(enter(top));
        while (!levels_.empty()) {
            TRY(tasks::checkpoint());
            TRY(step());
        }
        return {};
    }

private:
    struct Level {
        Box<Directory> listing;
        u64 identity = 0;
        usize path_length = 0;
        bool repeated = false; // it has been listed before, under another name
    };

    Result<void> step() {
        const Level& level = levels_.back();
        path_.truncate(level.path_length);
        entry_.name.clear();
        Result<bool> more = level.listing->next(entry_);
        if (more && !*more) {
            levels_.pop_back();
            return {};
        }
        repeat_allowance_ += level.repeated ? -1 : repeats_per_entry;
        if (!entry_.name.empty()) {
            path_.put('/');
            path_.write(entry_.name);
        }
        if (path_.overflowed()) {
            path_.truncate(level.path_length);
            return report(path_too_long);
        }
        if (!more)
            return report(more.error());
        TRY(visitor_.visit(entry_, path_, levels_.size() - 1));
        if (entry_.node.kind != Kind::directory)
            return {};
        const Result<void> entered = enter(entry_.node);
        return entered ? entered : report(entered.error());
    }

    Result<void> enter(const Node& directory) {
        if (levels_.size() > max_walk_depth)
            return Error{Errc::over_limit, "directories are nested more than {} deep",
                         max_walk_depth};
        const bool repeated = !TRY(seen_.insert(directory.identity));
        if (repeated) {
            for (const Level& level : levels_)
                if (level.identity == directory.identity)
                    return Error{Errc::damaged, "directory loop: it contains itself"};
            if (repeat_allowance_ <= 0)
                return Error{Errc::over_limit, "directory is listed under too many names"};
        }
        Box<Directory> listing = TRY(volume_.list(directory));
        return levels_.push_back({moved(listing), directory.identity, path_.size(), repeated});
    }

    Result<void> report(const Error& error) {
        if (ends_walk(error))
            return error;
        visitor_.damaged(path_.empty() ? "/" : path_.view(), error);
        return {};
    }

    // Two names for one directory are fine. But 40 levels with two names each make 2^40 paths, so
    // the entries that are listed again are kept in proportion to those listed for the first time.
    static constexpr i64 free_repeats = 2048;
    static constexpr i64 repeats_per_entry = 8;
    i64 repeat_allowance_ = free_repeats;

    Volume& volume_;
    Visitor& visitor_;
    Vector<Level> levels_;
    KeySet seen_; // the identities of the directories entered so far
    PathText path_;
    Entry entry_;
};

} // namespace

Result<void> walk(Volume& volume, const Node& directory, Visitor& visitor) {
    return Walk(volume, visitor).run(directory);
}

} // namespace fs
