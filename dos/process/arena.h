// DOS's memory blocks. Each has a control block (MCB) in the paragraph before it, and programs walk
// and edit that chain themselves, so it is checked at every step. Errors suit answer().
#pragma once

#include "dos/files/dos_error.h"
#include "dos/process/image.h"
#include "dos/process/processes.h"

namespace dos {

struct Mcb {
    static constexpr u8 more = 'M', last = 'Z';
    static constexpr u16 nobody = 0;

    u8 kind = last;
    Le16 owner{nobody}; // a PSP
    Le16 paragraphs{0};
    u8 unused[3]{};
    u8 name[8]{}; // of the program, if the block holds its PSP
};
static_assert(sizeof(Mcb) == paragraph_size);

struct Block : Mcb {
    u16 segment = 0; // of the memory itself

    FarPointer mcb_address() const { return far(segment - 1, 0); }
    u32 end() const { return u32{segment} + paragraphs; }
    bool is_free() const { return owner == nobody; }
};

class Arena {
public:
    enum Strategy : u8 { first_fit, best_fit, last_fit };

    explicit Arena(Memory& memory) : memory_(memory) {}
    // Makes all of it one free block.
    void clear();

    // Sizes are in paragraphs.
    Result<u16> allocate(u16 size, u16 owner, u8 strategy);
    Result<u16> largest_free();
    // As in DOS, a block that cannot grow that far grows as far as it can. Returns its new size.
    Result<u16> resize(u16 segment, u16 size);
    Result<void> set_owner(u16 segment, u16 owner, StringView name = "");
    Result<void> free_all(u16 owner);

    Result<Block> block_at(u16 segment) const;

    // The walk ends, since each block lies above the one before it.
    template <class Visit>
    Result<void> for_each(Visit visit) const {
        for (u32 segment = first_mcb + 1;;) {
            Result<Block> block = block_at(segment);
            if (!block)
                return refusal(DosError::arena_trashed);
            visit(*block);
            if ((*block).kind == Mcb::last)
                return {};
            segment = (*block).end() + 1;
        }
    }

private:
    Result<void> join_free_blocks();
    Result<void> take_in_free_neighbours(Block& block);
    Block split(Block& block, u16 size);
    void store(const Block& block) { memory_.put<Mcb>(block.mcb_address(), block); }

    Memory& memory_;
};

} // namespace dos
