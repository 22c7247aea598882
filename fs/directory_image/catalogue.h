// What is remembered of the source tree: about 110 bytes for each entry, and its name.
#pragma once

#include "fs/short_name.h"
#include "fs/volume.h"

namespace fs::directory_image {

// Grows a few pages at a time, and never moves what it holds.
template <class T>
class Pool {
public:
    Result<T*> add(const T& value) {
        if (size_ == chunks_.size() * per_chunk)
            TRY(chunks_.push_back(TRY(make_box<Chunk>())));
        return &((*this)[size_++] = value);
    }
    usize size() const { return size_; }
    T& operator[](usize index) const {
        return chunks_[index / per_chunk]->items[index % per_chunk];
    }

private:
    static constexpr usize per_chunk = (16 * KiB - 64) / sizeof(T); // the heap has a header to add
    struct Chunk {
        T items[per_chunk];
    };

    Vector<Box<Chunk>> chunks_;
    usize size_ = 0;
};

// How far the writing of a directory has come, in bytes from the start of each of its two areas.
struct Cursor {
    u32 records = 0;
    u32 continuations = 0;
};

struct Folder;

struct Item {
    Node node;
    Folder* parent = nullptr;
    Folder* folder = nullptr; // if it is a directory
    u32 text = 0;             // where its name is in Catalogue::texts; a link's target follows
    u16 name_length = 0;
    u16 target_length = 0;
    u32 data_sector = 0; // counted from Catalogue::data_start
    Cursor start;        // of its records
    ShortName short_name;

    u64 data_size() const { return node.kind == Kind::file ? node.size : 0; }
};

// A directory's records are followed by the continuation areas that they need.
struct Folder {
    Item* item = nullptr;
    Span<Item*> children; // in the order of their records
    u32 child_count = 0;
    u16 number = 0; // in the path table
    u32 sector = 0;
    u32 record_sectors = 0;
    u32 continuation_sectors = 0;
};

struct Catalogue : Pinned {
    // Lists the tree, names and sorts its entries, and gives each file its place in the data.
    Result<void> read(Volume& volume, const Node& top);

    StringView name_of(const Item& item) const { return text(item.text, item.name_length); }
    StringView target_of(const Item& item) const {
        return text(item.text + item.name_length, item.target_length);
    }

    Pool<Item> items; // the root, then in the order of their data
    Pool<Folder> folders;
    Vector<Folder*> path_order; // 6.9.1: by level, then by parent, then by name
    Vector<Item*> children;     // shared out among the folders
    Vector<u8> texts;
    u32 data_start = 0;
    u32 data_sectors = 0;

private:
    StringView text(usize offset, usize length) const {
        return StringView(texts.span().subspan(offset, length));
    }
};

} // namespace fs::directory_image
