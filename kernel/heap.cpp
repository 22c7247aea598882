// Small blocks come in sizes that are powers of two, cut from pages and kept on a free list for
// each size. Large ones are runs of pages, and go back to the page allocator.
#include "kernel/heap.h"

#include "kernel/lib/owned.h"
#include "kernel/memory.h"

namespace {

using memory::page_size;

// Stands before every block.
struct alignas(16) Header {
    usize size; // with the header
    Header* next_free;
    bool in_use;
};

constexpr usize smallest_block = 32;
constexpr usize size_count = 8;
static_assert(smallest_block << (size_count - 1) == page_size);

Header* free_lists[size_count];
heap::Usage counts{};

usize size_class(usize size) {
    usize index = 0;
    while (smallest_block << index < size)
        index++;
    return index;
}

Header* take_small(usize size) {
    const usize index = size_class(size);
    Header*& list = free_lists[index];
    if (list == nullptr) {
        auto* page = static_cast<u8*>(memory::allocate_pages(1));
        if (page == nullptr)
            return nullptr;
        const usize block = smallest_block << index;
        for (usize offset = 0; offset < page_size; offset += block)
            list = new (page + offset) Header{block, list, false};
    }
    return replace(list, list->next_free);
}

Header* take_large(usize size) {
    const usize pages = divide_up(size, page_size);
    void* first = memory::allocate_pages(pages);
    return first == nullptr ? nullptr : new (first) Header{pages * page_size, nullptr, false};
}

} // namespace

void* try_allocate(usize size) {
    if (__builtin_add_overflow(size, sizeof(Header), &size))
        return nullptr;
    Header* header = size <= page_size ? take_small(size) : take_large(size);
    if (header == nullptr)
        return nullptr;
    header->in_use = true;
    counts.blocks++;
    counts.bytes += header->size;
    return header + 1;
}

// NOLINTNEXTLINE(misc-new-delete-overloads): try_allocate is its `new`
void operator delete(void* block) noexcept {
    if (block == nullptr)
        return;
    Header* header = static_cast<Header*>(block) - 1;
    CHECK(replace(header->in_use, false));
    counts.blocks--;
    counts.bytes -= header->size;
    if (header->size > page_size)
        memory::free_pages(header, header->size / page_size);
    else
        header->next_free = replace(free_lists[size_class(header->size)], header);
}

void operator delete(void* block, usize /*size*/) noexcept {
    operator delete(block);
}

heap::Usage heap::usage() {
    return counts;
}
