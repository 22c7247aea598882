#include "fs/fat/chain.h"

#include "kernel/task.h"

namespace fat {

Result<void> Chain::append(u32 cluster) {
    if (length_ % waypoint_interval == 0)
        TRY(waypoints_.push_back(cluster));
    if (length_++ == 0) {
        first_ = cursor_ = cluster;
        cursor_index_ = 0;
    }
    last_ = cluster;
    return {};
}

// Brent's method: a loop comes back to a landmark that is moved on at every power of two.
Result<void> Chain::load(u32 first, u32 size) {
    u32 landmark = 0;
    for (u32 cluster = first; cluster != 0; cluster = TRY(table_.next(cluster))) {
        if (cluster == landmark)
            return chain_loops;
        TRY(append(cluster));
        if ((length_ & (length_ - 1)) == 0)
            landmark = cluster;
        if (length_ % waypoint_interval == 0)
            TRY(tasks::checkpoint());
    }
    published_ = length_;
    if (length_ < medium_.clusters_for(size))
        return chain_too_short;
    return {};
}

Result<u32> Chain::cluster_at(u32 index) {
    const u32 waypoint = index - index % waypoint_interval;
    if (cursor_index_ > index || cursor_index_ < waypoint) {
        cursor_index_ = waypoint;
        cursor_ = waypoints_[index / waypoint_interval];
    }
    for (; cursor_index_ < index; cursor_index_++) {
        const u32 next = cursor_ == joint_ ? loose_ : TRY(table_.next(cursor_));
        if (next == 0)
            return chain_too_short;
        cursor_ = next;
    }
    return cursor_;
}

// Calls transfer(place on the disk, bytes done before, count) for each contiguous run.
template <class Transfer>
Result<void> Chain::for_each_run(u32 offset, u32 count, Transfer transfer) {
    for (u32 done = 0; done < count;) {
        const u32 index = (offset + done) / medium_.cluster_size;
        const u32 skip = (offset + done) % medium_.cluster_size;
        const u32 start = TRY(cluster_at(index));
        u64 run = medium_.cluster_size - skip;
        for (u32 n = 1; run < count - done && TRY(cluster_at(index + n)) == start + n; n++)
            run += medium_.cluster_size;
        const auto part = static_cast<u32>(min<u64>(run, count - done));
        TRY(transfer(medium_.start_of(start) + skip, done, part));
        done += part;
    }
    return {};
}

Result<void> Chain::read(u32 offset, Bytes out) {
    return for_each_run(offset, out.size(), [&](u64 place, u32 done, u32 count) {
        return medium_.read(place, out.subspan(done, count));
    });
}

Result<void> Chain::write(u32 offset, ConstBytes bytes) {
    return for_each_run(offset, bytes.size(), [&](u64 place, u32 done, u32 count) {
        return medium_.write(place, bytes.subspan(done, count));
    });
}

Result<void> Chain::write_zeros(u32 offset, u32 count) {
    return for_each_run(offset, count, [&](u64 place, u32 /*done*/, u32 part) {
        return medium_.write_zeros(place, part);
    });
}

Result<void> Chain::grow_to_hold(u32 size) {
    const u32 wanted = medium_.clusters_for(size);
    if (wanted > length_ && wanted - length_ > TRY(table_.free_clusters()))
        return disk_full;
    while (length_ < wanted) {
        const u32 previous = last_;
        const bool at_joint = length_ == published_;
        const u32 added = TRY(table_.allocate(at_joint ? previous : 0));
        if (const Result<void> noted = append(added); !noted) {
            TRY(table_.free_chain(added));
            return noted;
        }
        if (at_joint) {
            joint_ = previous;
            loose_ = added;
        } else {
            TRY(table_.link(previous, added));
        }
    }
    return {};
}

Result<void> Chain::publish() {
    if (joint_ != 0)
        TRY(table_.join(joint_, loose_));
    joint_ = 0;
    published_ = length_;
    return {};
}

Result<void> Chain::shrink_to_hold(u32 size) {
    const u32 kept = medium_.clusters_for(size);
    if (kept >= length_)
        return {};
    const u32 surplus = TRY(cluster_at(kept));
    const u32 last = kept == 0 ? 0 : TRY(cluster_at(kept - 1));
    if (last != 0) {
        TRY(table_.end_chain_at(last));
        TRY(table_.sync());
    } else {
        first_ = 0;
    }
    last_ = last;
    length_ = kept;
    published_ = min(published_, kept);
    TRY(waypoints_.resize(divide_up(kept, waypoint_interval)));
    TRY(table_.free_chain(surplus));
    return table_.sync();
}

} // namespace fat
