#include "fs/fat/audit.h"

#include "fs/fat/folder.h"
#include "kernel/task.h"

namespace fat {
namespace {

constexpr Error damage(const char* cause, u32 cluster) {
    return {Errc::damaged, cause, cluster};
}

// One bit for each cluster would take 32 MiB at worst, so a pass over the tree watches one range.
class Pass {
public:
    static constexpr u32 max_range = 8 * 512 * KiB;
    static constexpr u32 no_more = ~0U;

    Pass(Medium& medium, Table& table, u32 first) : medium_(medium), table_(table), first_(first) {}

    // Returns the lowest cluster in use beyond the range.
    Result<u32> run() {
        TRY(claimed_.resize(divide_up(min(max_range, medium_.end_cluster() - first_), 8U)));
        fill_bytes(claimed_.span(), 0);
        unclaimed_ = medium_.cluster_count - TRY(table_.free_clusters());
        TRY(claim_chain(medium_.root_cluster));
        TRY(pending_.push_back({medium_.root_cluster, 0}));
        while (!pending_.empty()) {
            const Pending directory = pending_.back();
            pending_.pop_back();
            TRY(check_directory(directory));
        }
        return beyond_;
    }

private:
    struct Pending {
        u32 cluster, parent;
    };

    Result<void> check_directory(const Pending& directory) {
        Folder folder(medium_, table_, directory.cluster);
        TRY(folder.load());
        if (directory.cluster != medium_.root_cluster) {
            const Slot own = TRY(folder.read_slot(0));
            const Slot up = TRY(folder.read_slot(dot_dot_slot));
            if (!own.is_dots(1) || medium_.cluster_in(own) != directory.cluster || !up.is_dots(2) ||
                medium_.parent_in(up) != directory.parent)
                return damage("damaged FAT: the directory at cluster {} has a wrong . or ..",
                              directory.cluster);
        }
        Record record;
        for (u32 at = 0; TRY(folder.next(at, record));) {
            TRY(tasks::checkpoint());
            const u32 first = medium_.cluster_in(record.slot);
            const u32 length = TRY(claim_chain(first));
            if (record.is_directory()) {
                TRY(table_.check_range(first));
                TRY(pending_.push_back({first, directory.cluster}));
            } else if (length < medium_.clusters_for(record.slot.size)) {
                return chain_too_short;
            }
        }
        return {};
    }

    // Returns its length.
    Result<u32> claim_chain(u32 cluster) {
        constexpr u32 checkpoint_interval = 4096;
        u32 length = 0;
        while (cluster != 0) {
            const u32 next = TRY(table_.next(cluster));
            if (!claim(cluster))
                return damage("damaged FAT: chains are cross-linked or loop at cluster {}",
                              cluster);
            if (++length % checkpoint_interval == 0)
                TRY(tasks::checkpoint());
            cluster = next;
        }
        return length;
    }

    // Outside the range, a loop shows when more clusters are claimed than are in use.
    bool claim(u32 cluster) {
        if (unclaimed_-- == 0)
            return false;
        if (cluster < first_)
            return true;
        const u32 bit = cluster - first_;
        if (bit >= max_range) {
            beyond_ = min(beyond_, cluster);
            return true;
        }
        u8& byte = claimed_[bit / 8];
        const u8 before = replace(byte, static_cast<u8>(byte | 1U << bit % 8));
        return byte != before;
    }

    Medium& medium_;
    Table& table_;
    const u32 first_;
    u32 beyond_ = no_more;
    u32 unclaimed_ = 0;
    Vector<u8> claimed_;
    Vector<Pending> pending_;
};

} // namespace

Result<void> audit(Medium& medium, Table& table) {
    for (u32 first = first_data_cluster; first != Pass::no_more;)
        first = TRY(Pass(medium, table, first).run());
    return {};
}

} // namespace fat
