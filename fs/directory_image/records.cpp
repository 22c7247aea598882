#include "fs/directory_image/records.h"

#include "fs/directory_image/system_use.h"
#include "kernel/lib/algorithm.h"
#include "kernel/task.h"

namespace fs::directory_image {
namespace {

using iso9660::RecordHeader;

constexpr u32 longest_record = 254;              // a record's length is even
constexpr u32 longest_extent = 0U - sector_size; // 6.5.1: all parts but the last are whole blocks

// Takes `length` bytes at `position`, or from the next sector if they would cross into it.
u32 allot(u32& position, u32 length) {
    if (position % sector_size + length > sector_size)
        position += sector_size - position % sector_size;
    return replace(position, position + length);
}

class FolderWriter {
public:
    FolderWriter(const Catalogue& catalogue, const Folder& folder, const Window& window)
        : catalogue_(catalogue), folder_(folder), window_(window) {}

    void write_self_and_parent() {
        const Item& self = *folder_.item;
        const Item& parent = *self.parent->item;
        write_record(record_header(self), {"\0", 1}, self,
                     &self == &parent ? Role::root : Role::dot);
        write_record(record_header(parent), "\1", parent, Role::dot);
    }

    void write_child(const Item& item) {
        RecordHeader header = record_header(item);
        Text<16> identifier(item.short_name.text());
        if (item.folder != nullptr)
            return write_record(header, identifier, item, Role::child);

        identifier.write(item.short_name.has_extension() ? ";1" : ".;1");
        u32 sector = catalogue_.data_start + item.data_sector;
        u64 left = item.data_size();
        do {
            const auto size = static_cast<u32>(min<u64>(left, longest_extent));
            left -= size;
            RecordHeader part = header;
            part.extent = both(replace(sector, sector + size / sector_size));
            part.size = both(size);
            part.flags |= left != 0 ? iso9660::flag::more_extents : 0;
            write_record(part, identifier, item, Role::child);
        } while (left != 0);
    }

    // Writes the children whose share of one of the two areas shows in the window.
    void write_visible(u32 Cursor::*area, u64 area_start) {
        const Span<Item*> children = folder_.children;
        const auto start_of = [&](usize i) { return area_start + children[i]->start.*area; };
        const usize begun =
            partition_point(children.size(), [&](usize i) { return start_of(i) <= window_.start; });
        for (usize i = begun - min<usize>(begun, 1);
             i < children.size() && start_of(i) < window_.end(); i++) {
            cursor = children[i]->start;
            write_child(*children[i]);
        }
    }

    u64 continuations_start() const { return offset_of(folder_.sector + folder_.record_sectors); }

    Cursor cursor;

private:
    enum class Role : u8 { root, dot, child };

    void write_record(RecordHeader header, StringView identifier, const Item& item, Role role) {
        SystemUse entries;
        if (role == Role::root)
            entries.announce();
        entries.add_attributes(item.node);
        if (role == Role::child)
            entries.add_name(catalogue_.name_of(item));
        if (item.node.kind == Kind::link)
            entries.add_link(catalogue_.target_of(item));

        const auto fixed = static_cast<u32>(sizeof header + (identifier.size() | 1));
        SystemUse::Piece piece = entries.take(longest_record - fixed);
        header.length = static_cast<u8>(divide_up(fixed + piece.size(), 2U) * 2);
        header.identifier_length = static_cast<u8>(identifier.size());
        u64 offset = offset_of(folder_.sector) + allot(cursor.records, header.length);
        window_.put(offset, bytes_of(header));
        window_.put(offset + sizeof header, identifier.bytes());

        for (offset += fixed; piece.continued;) {
            const SystemUse::Piece next = entries.take(sector_size);
            const u64 area = continuations_start() + allot(cursor.continuations, next.size());
            window_.put(offset, piece.entries);
            window_.put(offset + piece.entries.size(),
                        SystemUse::continuation(area, next.size()).view().bytes());
            offset = area;
            piece = next;
        }
        window_.put(offset, piece.entries);
    }

    const Catalogue& catalogue_;
    const Folder& folder_;
    Window window_;
};

} // namespace

RecordHeader record_header(const Item& item) {
    RecordHeader header{};
    header.recorded = short_date(item.node.modified);
    header.flags = item.node.hidden ? iso9660::flag::hidden : 0;
    header.volume_number = both<u16>(1);
    if (item.folder != nullptr) {
        header.extent = both(item.folder->sector);
        header.size = both(item.folder->record_sectors * sector_size);
        header.flags |= iso9660::flag::directory;
    }
    return header;
}

Result<void> measure_folder(const Catalogue& catalogue, Folder& folder) {
    FolderWriter writer(catalogue, folder, {});
    writer.write_self_and_parent();
    for (Item* item : folder.children) {
        TRY(tasks::checkpoint());
        item->start = writer.cursor;
        writer.write_child(*item);
    }
    folder.record_sectors = divide_up(writer.cursor.records, sector_size);
    folder.continuation_sectors = divide_up(writer.cursor.continuations, sector_size);
    return {};
}

void write_folder(const Catalogue& catalogue, const Folder& folder, const Window& window) {
    FolderWriter writer(catalogue, folder, window);
    const u64 records = offset_of(folder.sector);
    const u64 continuations = writer.continuations_start();
    if (window.shows(records, continuations)) {
        writer.write_self_and_parent();
        writer.write_visible(&Cursor::records, records);
    }
    if (window.shows(continuations, continuations + offset_of(folder.continuation_sectors)))
        writer.write_visible(&Cursor::continuations, continuations);
}

} // namespace fs::directory_image
