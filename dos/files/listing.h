// A directory as DOS sees it: each entry under an 8.3 name that no other has.
#pragma once

#include "dos/files/dos_name.h"
#include "fs/path.h"

namespace dos {

class Listing final : public Shared {
public:
    // `truncated` is for a disc's primary tree, whose names MSCDEX cuts to size.
    enum class Naming : u8 { aliases, truncated };

    struct Item {
        fs::Node node; // a link's is its target's
        ShortName name;
        bool is_link = false;
        bool has_own_name = false;
        u16 native_size = 0;
        u32 native_start = 0;
        u32 position = 0; // rises through the directory, and outlasts changes to other entries
    };

    Result<void> read(const fs::Location& directory, Naming naming);
    bool is_of(const fs::Location& directory) const;

    Span<const Item> items() const { return items_.span(); }
    Span<const Item> items_from(u32 position) const;
    const Item* find(const ShortName& name) const;
    StringView native_name(const Item& item) const;

private:
    Result<void> add(const fs::Location& directory, const fs::Entry& entry);
    Result<void> give_aliases();

    Ref<fs::Volume> volume_;
    u64 identity_ = 0;
    Vector<Item> items_;
    Vector<u32> by_name_;
    Vector<u8> native_names_;
};

// `target` may be `directory` itself.
Result<void> locate_link(const fs::Location& directory, StringView name, fs::Location& target);
// The name that a FAT volume records.
Result<ShortName> recorded_name(fs::Volume& volume, const fs::Entry& entry);

// The listings that were used last, so that neither a search nor a path reads a directory twice.
class Listings {
public:
    Result<Ref<Listing>> of(const fs::Location& directory,
                            Listing::Naming naming = Listing::Naming::aliases);
    void forget(const fs::Location& directory);

private:
    Ref<Listing> recent_[24];
};

} // namespace dos
