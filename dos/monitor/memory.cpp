#include "dos/monitor/memory.h"

namespace dos {

using memory::page_size;

Memory::~Memory() {
    for (u8* each : pages_)
        if (each != nullptr)
            memory::free_pages(each, 1);
}

Result<void> Memory::copy_from(const Memory& other) {
    for (u32 number = 0; number < page_count; number++) {
        if (other.pages_[number] != nullptr && page(number) == nullptr)
            return out_of_memory;
        if (other.pages_[number] != nullptr)
            copy_bytes({pages_[number], page_size}, {other.pages_[number], page_size});
        else if (pages_[number] != nullptr)
            fill_bytes({pages_[number], page_size}, 0);
    }
    return {};
}

u8* Memory::page(u32 number) {
    u8*& place = pages_[number % page_count];
    if (place == nullptr) {
        place = static_cast<u8*>(memory::allocate_pages(1));
        exhausted_ |= place == nullptr;
        if (place != nullptr)
            fill_bytes({place, page_size}, 0);
    }
    return place;
}

void Memory::read(FarPointer from, Bytes to) const {
    for (u32 address = from.linear(); !to.empty();) {
        const Bytes piece = to.first(min<usize>(to.size(), page_size - address % page_size));
        if (const u8* source = pages_[address / page_size % page_count])
            copy_bytes(piece, {source + address % page_size, piece.size()});
        else
            fill_bytes(piece, 0);
        address += piece.size();
        to = to.subspan(piece.size());
    }
}

void Memory::write(FarPointer to, ConstBytes from) {
    for (u32 address = to.linear(); !from.empty();) {
        const ConstBytes piece =
            from.first(min<usize>(from.size(), page_size - address % page_size));
        if (u8* target = page(address / page_size))
            copy_bytes({target + address % page_size, piece.size()}, piece);
        address += piece.size();
        from = from.subspan(piece.size());
    }
}

} // namespace dos
