#include "fs/directory_image/catalogue.h"

#include "fs/directory_image.h"
#include "fs/disc.h"
#include "fs/walk.h"
#include "kernel/lib/algorithm.h"
#include "kernel/log.h"
#include "kernel/task.h"

namespace fs::directory_image {
namespace {

// These two keep every offset in a directory, and every sector number, well within 32 bits.
constexpr u32 max_text_mib = 64;
constexpr u32 max_data_gib = 1024;
constexpr u32 max_data_sectors = max_data_gib * (1024 * MiB / Disc::sector_size);

class Collector final : public Visitor {
public:
    Collector(Catalogue& catalogue, Volume& volume) : catalogue_(catalogue), volume_(volume) {}

    Result<void> run(const Node& top) {
        TRY(add(top, "", 0));
        TRY(walk(volume_, top, *this));
        return outcome_;
    }

private:
    Result<void> visit(const Entry& entry, StringView path, usize depth) override {
        if (outcome_)
            if (const Result<void> added = add(entry.node, entry.name, depth + 1); !added)
                damaged(path, added.error());
        return outcome_;
    }

    void damaged(StringView path, const Error& error) override {
        if (!outcome_)
            return;
        outcome_ = error;
        kernel_log::note("directory image: stopped at {}: {}", path, error);
    }

    Result<void> add(const Node& node, StringView name, usize level) {
        if (catalogue_.items.size() > max_image_entries)
            return Error{Errc::over_limit, "an image holds at most {} entries", max_image_entries};
        target_.clear();
        if (node.kind == Kind::link)
            TRY(volume_.read_link(node, target_));

        Item& item = *TRY(catalogue_.items.add({}));
        item.node = node;
        item.text = static_cast<u32>(catalogue_.texts.size());
        item.name_length = static_cast<u16>(name.size());
        item.target_length = static_cast<u16>(target_.size());
        TRY(remember(name));
        TRY(remember(target_));
        TRY(place_data(item));

        TRY(ancestors_.resize(level));
        if (level != 0) {
            item.parent = ancestors_.back();
            item.parent->child_count++;
        }
        return node.kind == Kind::directory ? add_folder(item) : Result<void>{};
    }

    Result<void> add_folder(Item& item) {
        if (catalogue_.folders.size() == max_image_directories)
            return Error{Errc::over_limit, "an image holds at most {} directories",
                         max_image_directories};
        item.folder = TRY(catalogue_.folders.add({}));
        item.folder->item = &item;
        if (item.parent == nullptr)
            item.parent = item.folder; // 6.8.2.2: the root is its own parent
        return ancestors_.push_back(item.folder);
    }

    Result<void> remember(StringView text) {
        if (catalogue_.texts.size() + text.size() > usize{max_text_mib} * MiB)
            return Error{Errc::over_limit, "an image holds at most {} MiB of names", max_text_mib};
        for (const u8 byte : text.bytes())
            TRY(catalogue_.texts.push_back(byte));
        return {};
    }

    Result<void> place_data(Item& item) {
        const u64 sectors = divide_up<u64>(item.data_size(), Disc::sector_size);
        if (sectors > max_data_sectors - catalogue_.data_sectors)
            return Error{Errc::over_limit, "an image holds at most {} GiB", max_data_gib};
        item.data_sector = catalogue_.data_sectors;
        catalogue_.data_sectors += static_cast<u32>(sectors);
        return {};
    }

    Catalogue& catalogue_;
    Volume& volume_;
    Vector<Folder*> ancestors_;
    PathText target_;
    Result<void> outcome_;
};

Result<void> gather_children(Catalogue& catalogue) {
    TRY(catalogue.children.resize(catalogue.items.size() - 1));
    Item** next = catalogue.children.begin();
    for (usize i = 0; i < catalogue.folders.size(); i++) {
        Folder& folder = catalogue.folders[i];
        folder.children = {next, folder.child_count};
        next += replace(folder.child_count, 0U);
    }
    for (usize i = 1; i < catalogue.items.size(); i++) {
        Item& item = catalogue.items[i];
        item.parent->children[item.parent->child_count++] = &item;
    }
    return {};
}

Result<void> name_children(const Catalogue& catalogue, const Folder& folder, ShortNameSet& names) {
    TRY(names.reset(folder.children.size()));
    for (Item* item : folder.children) {
        TRY(tasks::checkpoint());
        const StringView name = catalogue.name_of(*item);
        if (is_short_name(name) && names.claim(ShortName::basis_of(name)))
            item->short_name = ShortName::basis_of(name);
    }
    for (Item* item : folder.children) {
        TRY(tasks::checkpoint());
        if (item->short_name == ShortName{})
            item->short_name =
                TRY(names.claim_alias(ShortName::basis_of(catalogue.name_of(*item))));
    }
    return {};
}

} // namespace

Result<void> Catalogue::read(Volume& volume, const Node& top) {
    TRY(Collector(*this, volume).run(top));
    TRY(gather_children(*this));

    ShortNameSet names;
    TRY(path_order.reserve(folders.size()));
    TRY(path_order.push_back(&folders[0]));
    for (usize i = 0; i < path_order.size(); i++) {
        Folder& folder = *path_order[i];
        folder.number = static_cast<u16>(i + 1);
        TRY(name_children(*this, folder, names));
        // 9.3: by name and then by extension, each padded with spaces.
        sort(folder.children,
             [](const Item* a, const Item* b) { return a->short_name < b->short_name; });
        for (const Item* item : folder.children)
            if (item->folder != nullptr)
                TRY(path_order.push_back(item->folder));
    }
    return {};
}

} // namespace fs::directory_image
