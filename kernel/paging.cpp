#include "kernel/paging.h"

#include "kernel/address.h"
#include "kernel/memory.h"

extern "C" u8 kernel_start[], kernel_writable_start[];

namespace paging {

namespace {

using memory::page_size;

constexpr usize entries_per_table = 1024;
constexpr u32 present_bit = 1 << 0;
constexpr u32 writable_bit = 1 << 1;
constexpr u32 cr0_paging = 1U << 31;
constexpr u32 cr0_write_protect = 1 << 16; // without it, ring 0 may write to any page

alignas(page_size) u32 directory[entries_per_table];
// The page tables lie end to end, so they can be indexed by page number.
Span<u32> entries;

u32 entry_for(u32 address) {
    if (address < first_mapped_address)
        return address;
    const bool code =
        address >= address_of(kernel_start) && address < address_of(kernel_writable_start);
    return address | present_bit | (code ? 0 : writable_bit);
}

} // namespace

void initialize() {
    const usize table_count = divide_up(memory::page_limit(), entries_per_table);
    auto* tables = static_cast<u32*>(memory::allocate_pages(table_count));
    CHECK(tables != nullptr);
    entries = {tables, table_count * entries_per_table};
    for (usize page = 0; page < entries.size(); page++)
        entries[page] = entry_for(page * page_size);
    for (usize table = 0; table < table_count; table++)
        directory[table] =
            address_of(&entries[table * entries_per_table]) | present_bit | writable_bit;

    u32 cr0;
    asm volatile("mov %0, %%cr3" : : "r"(directory) : "memory");
    asm volatile("mov %%cr0, %0" : "=r"(cr0));
    asm volatile("mov %0, %%cr0" : : "r"(cr0 | cr0_paging | cr0_write_protect) : "memory");
}

void set_present(const void* first, usize pages, bool present) {
    for (u32& entry : entries.subspan(address_of(first) / page_size, pages)) {
        entry = present ? entry | present_bit : entry & ~present_bit;
        asm volatile("invlpg (%0)" : : "r"(entry & ~(page_size - 1)) : "memory");
    }
}

bool is_present(u32 address) {
    const usize page = address / page_size;
    return page < entries.size() && (entries[page] & present_bit) != 0;
}

u32 directory_address() {
    return address_of(directory);
}

u32 fault_address() {
    u32 address;
    asm volatile("mov %%cr2, %0" : "=r"(address));
    return address;
}

} // namespace paging
