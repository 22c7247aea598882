#include "boot/multiboot.h"

#include "kernel/address.h"
#include "kernel/panic.h"

namespace {

constexpr u32 loader_magic = 0x2BADB002;
constexpr u32 has_memory_size = 1 << 0;
constexpr u32 has_memory_map = 1 << 6;
constexpr u32 has_loader_name = 1 << 9;

// Multiboot 0.6.96, section 3.3.
struct Block {
    u32 flags;
    u32 lower_kib, upper_kib;
    u32 unused[8];
    u32 map_length, map_address;
    u32 unused_too[3];
    u32 loader_name;
};
static_assert(offsetof(Block, map_length) == 44 && offsetof(Block, loader_name) == 64);

struct [[gnu::packed]] MapEntry {
    u32 size; // of the rest of the entry
    u64 start, length;
    u32 type;
};
constexpr u32 usable_ram = 1;

} // namespace

void read_multiboot(u32 magic, u32 block_address, BootInfo& boot) {
    if (magic != loader_magic)
        panic("not started by a Multiboot loader");
    const Block& block = *static_cast<const Block*>(pointer_at(block_address));

    if ((block.flags & has_loader_name) != 0)
        boot.loader_name.assign(static_cast<const char*>(pointer_at(block.loader_name)));
    if ((block.flags & has_memory_map) != 0) {
        for (u32 at = 0; at < block.map_length && boot.region_count < BootInfo::max_regions;) {
            const auto& entry = *static_cast<const MapEntry*>(pointer_at(block.map_address + at));
            boot.regions[boot.region_count++] = {entry.start, entry.length,
                                                 entry.type == usable_ram};
            at += sizeof entry.size + entry.size;
        }
    } else if ((block.flags & has_memory_size) != 0) {
        boot.regions[boot.region_count++] = {MiB, u64{block.upper_kib} * KiB, true};
    }
}
