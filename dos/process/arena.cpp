#include "dos/process/arena.h"

namespace dos {

void Arena::clear() {
    store({{.paragraphs = memory_top - first_mcb - 1}, first_mcb + 1});
}

Result<Block> Arena::block_at(u16 segment) const {
    const Block block{memory_.get<Mcb>(far(segment - 1, 0)), segment};
    if ((block.kind != Mcb::more && block.kind != Mcb::last) || block.end() > memory_top)
        return refusal(DosError::invalid_block);
    return block;
}

Result<u16> Arena::allocate(u16 size, u16 owner, u8 strategy) {
    TRY(join_free_blocks());
    Block chosen;
    TRY(for_each([&](const Block& block) {
        if (block.is_free() && block.paragraphs >= size &&
            (chosen.segment == 0 || strategy >= last_fit ||
             (strategy == best_fit && block.paragraphs < chosen.paragraphs)))
            chosen = block;
    }));
    if (chosen.segment == 0)
        return refusal(DosError::insufficient_memory);
    if (chosen.paragraphs > size && strategy >= last_fit)
        chosen = split(chosen, chosen.paragraphs - size - 1);
    else if (chosen.paragraphs > size)
        split(chosen, size);
    TRY(set_owner(chosen.segment, owner));
    return chosen.segment;
}

Result<u16> Arena::largest_free() {
    TRY(join_free_blocks());
    u16 largest = 0;
    TRY(for_each([&](const Block& block) {
        if (block.is_free())
            largest = max<u16>(largest, block.paragraphs);
    }));
    return largest;
}

Result<u16> Arena::resize(u16 segment, u16 size) {
    Block block = TRY(block_at(segment));
    TRY(take_in_free_neighbours(block));
    if (block.paragraphs > size)
        split(block, size);
    return u16{block.paragraphs};
}

Result<void> Arena::set_owner(u16 segment, u16 owner, StringView name) {
    Block block = TRY(block_at(segment));
    block.owner = owner;
    fill_bytes(block.name, 0);
    copy_bytes(block.name, name.substr(0, sizeof block.name).bytes());
    store(block);
    return {};
}

Result<void> Arena::free_all(u16 owner) {
    return for_each([&](Block block) {
        if (replace(block.owner, Mcb::nobody) == owner)
            store(block);
    });
}

Result<void> Arena::join_free_blocks() {
    Result<void> joined;
    TRY(for_each([&](Block& block) {
        if (block.is_free() && joined)
            joined = take_in_free_neighbours(block);
    }));
    return joined;
}

Result<void> Arena::take_in_free_neighbours(Block& block) {
    while (block.kind == Mcb::more) {
        Result<Block> found = block_at(block.end() + 1);
        if (!found)
            return refusal(DosError::arena_trashed);
        const Block next = *found;
        if (!next.is_free())
            break;
        block.kind = next.kind;
        block.paragraphs = next.end() - block.segment;
        store(block);
    }
    return {};
}

// Returns the rest, which is free.
Block Arena::split(Block& block, u16 size) {
    Block rest;
    rest.kind = replace(block.kind, Mcb::more);
    rest.segment = block.segment + size + 1;
    rest.paragraphs = replace(block.paragraphs, size) - size - 1;
    store(block);
    store(rest);
    return rest;
}

} // namespace dos
