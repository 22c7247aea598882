#include "drivers/block/partitions.h"

#include "drivers/block/boot_sector.h"

namespace block {

namespace {

constexpr u8 active_flag = 0x80;
constexpr u8 gpt_type = 0xEE;
constexpr u8 fat_types[] = {0x01, 0x04, 0x06, 0x0B, 0x0C, 0x0E, 0xEF};
constexpr u8 extended_types[] = {0x05, 0x0F, 0x85};
constexpr u8 first_logical_number = 5;

constexpr const char* overlapping = "the partition overlaps another, so it is read-only";
constexpr const char* no_fat_partition =
    "the disk has no FAT partition (of a type such as 06 or 0C)";

bool is_among(ConstBytes types, u8 wanted) {
    for (const u8 type : types)
        if (type == wanted)
            return true;
    return false;
}

} // namespace

struct PartitionScan::Entry {
    u8 flag;
    u8 first_chs[3];
    u8 type;
    u8 last_chs[3];
    Le32 first;
    Le32 count;

    // mformat gives a bare volume an entry for itself, which starts at 0.
    bool in_use() const { return type != 0 && first != 0 && count != 0; }
    bool is_extended() const { return is_among(extended_types, type); }
};

struct PartitionScan::Table {
    u8 code[446];
    Entry entries[4];
    Le16 signature;
};

void PartitionScan::start(u32 disk_sectors) {
    disk_sectors_ = disk_sectors;
    wanted_ = 0;
    done_ = false;
    extended_ = {};
    links_ = found_count_ = claimed_count_ = 0;
    next_number_ = first_logical_number;
    warning_ = nullptr;
}

void PartitionScan::take(ConstBytes sector) {
    static_assert(offsetof(Table, signature) == boot_signature_offset);
    wanted_ == 0 ? take_first_sector(sector) : take_link(view_as<Table>(sector));
}

// A partitioned disk may keep the BPB of an earlier life, and a bare volume may have boot code
// where the table would be. So it takes an entry that makes sense to overrule a BPB.
bool PartitionScan::is_table(ConstBytes sector) const {
    const auto& table = view_as<Table>(sector);
    bool any_on_disk = false;
    for (const Entry& entry : table.entries) {
        if ((entry.flag & ~active_flag) != 0)
            return false;
        any_on_disk |= entry.in_use() && entry.first < disk_sectors_;
    }
    const bool has_bpb = has_fat_bpb(sector) || other_format(sector) != nullptr;
    return table.signature == boot_signature && (any_on_disk || !has_bpb);
}

void PartitionScan::take_first_sector(ConstBytes sector) {
    if (!is_table(sector))
        return finish(nullptr);
    const auto& table = view_as<Table>(sector);
    for (const Entry& entry : table.entries)
        if (entry.type == gpt_type)
            return finish("the disk has a GPT, and only MBR partitions are supported");

    for (u8 number = 1; const Entry& entry : table.entries) {
        if (entry.in_use() && entry.is_extended() && extended_.count == 0)
            extended_ = {entry.first, entry.count};
        else if (entry.in_use())
            add(entry, 0, number);
        number++;
    }
    for (Partition& primary : Span(found_, found_count_))
        if (primary.extent.overlaps(extended_))
            primary.flaw = overlapping;
    extended_.count != 0 ? follow(extended_.first) : finish(no_fat_partition);
}

// A logical partition counts from its link, but the next link from the extended partition.
void PartitionScan::take_link(const Table& table) {
    if (table.signature != boot_signature)
        return links_ == 1 ? finish(no_fat_partition) : break_chain("has a broken link");
    const Entry* logical = nullptr;
    const Entry* next = nullptr;
    for (const Entry& entry : table.entries) {
        if (next == nullptr && entry.is_extended())
            next = &entry;
        else if (logical == nullptr && entry.in_use() && !entry.is_extended())
            logical = &entry;
    }
    if (logical != nullptr)
        add(*logical, wanted_, next_number_++);
    next != nullptr ? follow(extended_.first + next->first) : finish(no_fat_partition);
}

void PartitionScan::follow(u64 link) {
    if (link >= disk_sectors_)
        return break_chain("leads past the end of the disk");
    for (const u32 earlier : Span(visited_, links_))
        if (earlier == link)
            return break_chain("has a loop");
    if (links_ == max_links)
        return break_chain("has too many logical partitions");
    wanted_ = visited_[links_++] = link;
    claim({link, 1});
}

void PartitionScan::add(const Entry& entry, u64 base, u8 number) {
    Partition partition{{base + entry.first, entry.count}, number};
    Extent& extent = partition.extent;
    for (const Extent& other : Span(claimed_, claimed_count_))
        if (other.overlaps(extent))
            partition.flaw = overlapping;
    claim(extent);
    if (!is_among(fat_types, entry.type))
        return;
    if (extent.first >= disk_sectors_) {
        warning_ = "has a partition past the end of the disk";
    } else if (found_count_ == max_units) {
        warning_ = "has more FAT partitions than there are letters";
    } else {
        if (extent.count > disk_sectors_ - extent.first) {
            extent.count = disk_sectors_ - extent.first;
            partition.flaw = "the partition runs past the end of the disk, so it is read-only";
        }
        found_[found_count_++] = partition;
    }
}

void PartitionScan::claim(Extent extent) {
    for (Partition& earlier : Span(found_, found_count_))
        if (earlier.extent.overlaps(extent))
            earlier.flaw = overlapping;
    Span<Extent>{claimed_}[claimed_count_++] = extent;
}

void PartitionScan::break_chain(const char* why) {
    warning_ = why;
    finish(extended_.count == 0 ? "the disk's first sector cannot be read" : no_fat_partition);
}

void PartitionScan::finish(const char* why_none) {
    done_ = true;
    if (found_count_ == 0)
        found_[found_count_++] = {.extent = {0, disk_sectors_}, .why_not_fat = why_none};
}

} // namespace block
