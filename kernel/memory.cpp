#include "kernel/memory.h"

#include "kernel/address.h"
#include "kernel/panic.h"

extern "C" u8 kernel_end[];

namespace memory {

namespace {

constexpr u64 addressable_pages = (u64{1} << 32) / page_size;
constexpr usize word_bits = 32;

// One bit for each page: set while it is free. No page below `lowest_free` is.
u32 free_map[addressable_pages / word_bits];
usize lowest_free = 0;
usize limit = 0;
Usage counts{};

bool is_free(usize page) {
    return (free_map[page / word_bits] >> page % word_bits & 1) != 0;
}

void mark(usize first, usize end, bool free) {
    for (usize page = first; page < end; page++) {
        if (is_free(page) != free) {
            free_map[page / word_bits] ^= 1U << page % word_bits;
            counts.free_pages += free ? 1 : -1;
        }
    }
}

usize page_below(u64 address) {
    return min(address / page_size, addressable_pages);
}

usize page_above(u64 address) {
    return min(divide_up<u64>(address, page_size), addressable_pages);
}

} // namespace

void initialize(const BootInfo& boot) {
    for (const BootInfo::Region& region : boot.memory_map()) {
        if (region.usable) {
            mark(page_above(region.start), page_below(region.start + region.length), true);
            limit = max(limit, page_below(region.start + region.length));
        }
    }
    // Where a BIOS lists a range twice, "reserved" wins.
    for (const BootInfo::Region& region : boot.memory_map())
        if (!region.usable)
            mark(page_below(region.start), min(limit, page_above(region.start + region.length)),
                 false);

    counts.total_pages = counts.free_pages;
    lowest_free = page_above(address_of(kernel_end));
    mark(0, lowest_free, false);
    counts.kernel_pages = counts.total_pages - counts.free_pages;
    if (counts.free_pages < 4 * MiB / page_size)
        panic("too little memory: Pitland is made for 16 MiB or more");
}

void* allocate_pages(usize count) {
    CHECK(count > 0);
    while (lowest_free < limit && !is_free(lowest_free))
        lowest_free++;
    usize run = 0;
    for (usize page = lowest_free; page < limit; page++) {
        if (free_map[page / word_bits] == 0)
            page |= word_bits - 1; // step over a whole word of used pages
        run = is_free(page) ? run + 1 : 0;
        if (run == count) {
            const usize first = page + 1 - count;
            mark(first, first + count, false);
            return pointer_at(first * page_size);
        }
    }
    return nullptr;
}

void free_pages(void* first, usize count) {
    const usize page = address_of(first) / page_size;
    CHECK(!is_free(page));
    mark(page, page + count, true);
    lowest_free = min(lowest_free, page);
}

Usage usage() {
    return counts;
}

usize page_limit() {
    return limit;
}

} // namespace memory
