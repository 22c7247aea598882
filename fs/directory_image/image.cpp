// The image from front to back: system area, primary descriptor, terminator, two path tables,
// directories, file data, padding.
#include "fs/directory_image.h"

#include "fs/directory_image/records.h"
#include "kernel/lib/algorithm.h"
#include "kernel/lib/utf8.h"
#include "kernel/task.h"

namespace fs::directory_image {
namespace {

using iso9660::Descriptor;
using iso9660::DescriptorType;

constexpr u32 primary_sector = iso9660::system_area_sectors;
constexpr u32 terminator_sector = primary_sector + 1;
constexpr u32 path_tables_sector = terminator_sector + 1;
constexpr u32 padding_sectors = 150; // readers that read ahead expect two seconds of run-out

Descriptor blank_descriptor(DescriptorType type) {
    Descriptor descriptor{};
    descriptor.type = type;
    copy_bytes(descriptor.standard, StringView("CD001").bytes());
    descriptor.version = 1;
    return descriptor;
}

// 7.4.1: capitals, digits and '_', padded with spaces.
void set_text(Bytes field, StringView text) {
    fill_bytes(field, ' ');
    for (usize i = 0; i < field.size() && !text.empty(); i++) {
        const auto c = static_cast<char>(min<u32>(utf8::take(text), '~'));
        field[i] = is_letter(c) || is_digit(c) ? to_upper(c) : '_';
    }
}

iso9660::LongDate long_date(const DateTime& time) {
    iso9660::LongDate date{{}, quarter_hours_east(time)};
    Text<sizeof date.digits> digits;
    print(digits, "{:04}{:02}{:02}{:02}{:02}{:02}00", time.year, time.month, time.day, time.hour,
          time.minute, time.second);
    copy_bytes(bytes_of(date.digits), digits.view().bytes());
    return date;
}

class Image final : public File {
public:
    explicit Image(const Ref<Volume>& volume) : volume_(volume) {}

    Result<void> lay_out(const Node& top, StringView label) {
        set_text(label_, label);
        TRY(catalogue_.read(*volume_, top));
        path_table_size_ = write_path_table<false>(0, {});
        u32 sector = path_tables_sector + 2 * path_table_sectors();
        for (Folder* folder : catalogue_.path_order) {
            TRY(measure_folder(catalogue_, *folder));
            folder->sector = sector;
            sector += folder->record_sectors + folder->continuation_sectors;
        }
        catalogue_.data_start = sector;
        return {};
    }

    u64 size() const override { return offset_of(sector_count()); }

    Result<usize> read_at(u64 offset, Bytes out) override {
        if (offset >= size())
            return usize{0};
        out = out.first(static_cast<usize>(min<u64>(out.size(), size() - offset)));
        for (usize done = 0; done < out.size();) {
            TRY(tasks::checkpoint());
            const Window rest{offset + done, out.subspan(done)};
            done += rest.start < offset_of(catalogue_.data_start) ? read_structures(rest)
                                                                  : TRY(read_data(rest));
        }
        return out.size();
    }

private:
    u32 path_table_sectors() const { return divide_up(path_table_size_, sector_size); }
    u32 sector_count() const {
        return catalogue_.data_start + catalogue_.data_sectors + padding_sectors;
    }

    static Window up_to(u64 end, const Window& window) {
        return {window.start,
                window.bytes.first(static_cast<usize>(min(end, window.end()) - window.start))};
    }

    // These two fill the start of the window, as far as one directory or file goes.
    usize read_structures(const Window& rest) const {
        const Span<Folder* const> folders = catalogue_.path_order.span();
        const usize next = partition_point(
            folders.size(), [&](usize i) { return offset_of(folders[i]->sector) <= rest.start; });
        const Window window = up_to(
            offset_of(next < folders.size() ? folders[next]->sector : catalogue_.data_start), rest);
        fill_bytes(window.bytes, 0);
        if (next == 0)
            write_front(window);
        else
            write_folder(catalogue_, *folders[next - 1], window);
        return window.bytes.size();
    }

    Result<usize> read_data(const Window& rest) {
        const Pool<Item>& items = catalogue_.items;
        const auto start_of = [&](usize i) {
            return i < items.size() ? offset_of(catalogue_.data_start + items[i].data_sector)
                                    : size();
        };
        const usize next =
            partition_point(items.size(), [&](usize i) { return start_of(i) <= rest.start; });
        const Item& item = items[next - 1];
        const u64 start = start_of(next - 1);
        if (rest.start >= start + item.data_size()) {
            const Bytes padding = up_to(start_of(next), rest).bytes;
            fill_bytes(padding, 0);
            return padding.size();
        }
        const Bytes data = up_to(start + item.data_size(), rest).bytes;
        const Ref<File> file = TRY(open(item));
        if (TRY(file->read_at(rest.start - start, data)) != data.size())
            return Error{Errc::unreadable, "a file has shrunk since its directory was attached"};
        return data.size();
    }

    Result<Ref<File>> open(const Item& item) {
        if (open_item_ != &item) {
            open_file_ = TRY(volume_->open(item.node));
            open_item_ = &item;
        }
        return open_file_;
    }

    void write_front(const Window& window) const {
        Descriptor descriptor = primary_descriptor();
        window.put(offset_of(primary_sector), bytes_of(descriptor));
        descriptor = blank_descriptor(DescriptorType::terminator);
        window.put(offset_of(terminator_sector), bytes_of(descriptor));
        if (window.end() <= offset_of(path_tables_sector))
            return;
        write_path_table<false>(path_tables_sector, window);
        write_path_table<true>(path_tables_sector + path_table_sectors(), window);
    }

    Descriptor primary_descriptor() const {
        Descriptor primary = blank_descriptor(DescriptorType::primary);
        const Bytes unused_texts[] = {primary.system,           primary.volume_set,
                                      primary.publisher,        primary.preparer,
                                      primary.copyright_file,   primary.abstract_file,
                                      primary.bibliography_file};
        for (const Bytes field : unused_texts)
            set_text(field, "");
        set_text(primary.application, "Pitland");
        copy_bytes(primary.label, label_);
        primary.blocks = both(sector_count());
        primary.set_size = primary.volume_number = both<u16>(1);
        primary.block_size = both<u16>(sector_size);
        primary.path_table_size = both(path_table_size_);
        primary.path_table_little[0] = path_tables_sector;
        primary.path_table_big[0] = path_tables_sector + path_table_sectors();
        const Item& root = catalogue_.items[0];
        primary.root = record_header(root);
        primary.root.identifier_length = sizeof primary.root_identifier;
        primary.root.length = sizeof primary.root + sizeof primary.root_identifier;
        primary.created = primary.modified = long_date(root.node.modified);
        primary.expires = primary.effective = long_date({});
        primary.structure_version = 1;
        return primary;
    }

    // 9.4. Returns the table's size.
    template <bool big_endian>
    u32 write_path_table(u32 sector, const Window& window) const {
        struct {
            u8 identifier_length, attribute_blocks;
            Stored<u32, big_endian> extent;
            Stored<u16, big_endian> parent;
        } record{};
        u32 size = 0;
        for (const Folder* folder : catalogue_.path_order) {
            const auto name = folder->item->short_name.text();
            record.identifier_length = static_cast<u8>(max<usize>(name.size(), 1)); // root: 00h
            record.extent = folder->sector;
            record.parent = folder->item->parent->number;
            window.put(offset_of(sector) + size, bytes_of(record));
            size += sizeof record;
            window.put(offset_of(sector) + size, name.view().bytes());
            size += record.identifier_length + record.identifier_length % 2;
        }
        return size;
    }

    Ref<Volume> volume_;
    Catalogue catalogue_;
    u8 label_[sizeof(Descriptor::label)]{};
    u32 path_table_size_ = 0;
    const Item* open_item_ = nullptr; // the file that was read last stays open
    Ref<File> open_file_;
};

} // namespace
} // namespace fs::directory_image

Result<Ref<File>> fs::make_directory_image(Ref<Volume> volume, const Node& directory,
                                           StringView label) {
    if (directory.kind != Kind::directory)
        return Error{Errc::not_a_directory, "not a directory"};
    const auto image = TRY(make_ref<directory_image::Image>(moved(volume)));
    TRY(image->lay_out(directory, label));
    return Ref<File>(image);
}
