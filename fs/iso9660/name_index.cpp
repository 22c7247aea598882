#include "fs/iso9660/name_index.h"

#include "fs/iso9660/directory.h"
#include "fs/names.h"
#include "fs/walk.h"
#include "kernel/lib/policy.h"
#include "kernel/lib/utf8.h"

namespace iso9660 {

namespace {

Policy indexing("name-index", "find names in large directories by a hash table");

constexpr u64 min_directory_size = 2 * sector_size;

// FNV-1a. All the spellings that a look-up accepts for one name have the same hash.
u32 hash_of(StringView name) {
    name = name.substr(0, name.find(';'));
    while (name.ends_with("."))
        name = name.substr(0, name.size() - 1);
    u32 hash = 0x811C9DC5;
    for (usize at = 0; at < name.size();) {
        u32 letter = static_cast<u8>(to_upper(name[at]));
        if (letter < 0x80) {
            at++;
        } else {
            const utf8::Decoded character = utf8::decode(name.substr(at));
            letter = fs::fold_case(character.code_point);
            at += character.length;
        }
        hash = (hash ^ letter) * 0x01000193;
    }
    return hash;
}

} // namespace

Result<bool> NameIndex::narrow(Volume& volume, const fs::Node& directory, StringView name,
                               Vector<u64>& positions) {
    if (!indexing || directory.size < min_directory_size)
        return false;
    const Ref<Table> table = TRY(table_for(volume, directory));
    if (table->buckets.empty())
        return false;
    const u32 hash = hash_of(name);
    for (u32 at = table->buckets[hash % table->buckets.size()]; at != Table::no_item;
         at = table->items[at].next)
        if (table->items[at].hash == hash)
            TRY(positions.push_back(table->start + table->items[at].position));
    return true;
}

Result<Ref<NameIndex::Table>> NameIndex::table_for(Volume& volume, const fs::Node& directory) {
    for (const Ref<Table>& table : tables_) {
        if (table->start == directory.locator[locator::data] && table->size == directory.size) {
            table->last_used = ++clock_;
            return table;
        }
    }
    const Ref<Table> table = TRY(make_ref<Table>());
    table->start = directory.locator[locator::data];
    table->size = directory.size;
    table->last_used = ++clock_;
    // A damaged or huge directory keeps an empty table, which says to search it the plain way.
    if (const Result<void> built = table->build(volume, directory); !built) {
        if (fs::ends_walk(built.error()))
            return built.error();
        table->items = {};
    }
    make_room(table->bytes());
    TRY(tables_.push_back(table));
    return table;
}

Result<void> NameIndex::Table::build(Volume& volume, const fs::Node& directory) {
    Directory reader(volume, directory);
    for (fs::Entry entry; TRY(reader.next(entry));) {
        if (items.size() == max_bytes / (sizeof(Item) + sizeof(u32)))
            return out_of_memory;
        const auto position = static_cast<u32>(entry.node.locator[locator::record] - start);
        TRY(items.push_back({hash_of(entry.name), position, no_item}));
    }
    TRY(buckets.resize(items.size() | 1));
    for (u32& bucket : buckets)
        bucket = no_item;
    // Backwards, so that each chain is in the directory's order.
    for (usize i = items.size(); i-- > 0;)
        items[i].next = replace(buckets[items[i].hash % buckets.size()], static_cast<u32>(i));
    return {};
}

void NameIndex::make_room(usize bytes) {
    while (!tables_.empty()) {
        usize used = bytes;
        Ref<Table>* oldest = tables_.begin();
        for (Ref<Table>& table : tables_) {
            used += table->bytes();
            oldest = table->last_used < (*oldest)->last_used ? &table : oldest;
        }
        if (used <= max_bytes && tables_.size() < max_directories)
            return;
        *oldest = tables_.back();
        tables_.pop_back();
    }
}

} // namespace iso9660
