#include "dos/process/resident.h"

#include "dos/files/files.h"
#include "dos/process/psp.h"
#include "kernel/lib/owned.h"

namespace dos {

namespace {

constexpr u32 least_free = 64 * KiB;

Memory* image = nullptr;
u32 generation = 0; // counts changes to it, since jobs may run programs at the same time

void set_image(Box<Memory> newer) {
    const Box<Memory> older(replace(image, newer.release()));
    generation++;
}

void copy_paragraphs(const Memory& from, Memory& to, u32 segment, u32 end) {
    u8 buffer[KiB];
    for (; segment < end; segment += sizeof buffer / paragraph_size) {
        const Bytes piece(buffer, min<usize>(sizeof buffer, (end - segment) * paragraph_size));
        from.read(far(segment, 0), piece);
        to.write(far(segment, 0), piece);
    }
}

// The vectors, the chain, and the blocks that are in use.
Result<void> copy_residents(Memory& from, Memory& to) {
    constexpr u16 end_of_vectors = 0x40;
    copy_paragraphs(from, to, 0, end_of_vectors);
    TRY(Arena(from).for_each([&](const Block& block) {
        copy_paragraphs(from, to, block.segment - 1, block.is_free() ? block.segment : block.end());
    }));
    if (to.exhausted())
        return out_of_memory;
    return {};
}

bool is_in_use(Memory& memory, FarPointer pointer) {
    const u32 segment = pointer.linear() / paragraph_size;
    bool found = false;
    const Result<void> walked = Arena(memory).for_each([&](const Block& block) {
        found |= !block.is_free() && segment >= block.segment && segment < block.end();
    });
    return walked && found;
}

// Their numbers would lead to whatever files a later program opens.
void forget_files(Memory& memory, const Block& block) {
    const FarPointer place = far(block.segment, 0);
    auto psp = memory.get<Psp>(place);
    if (block.owner != block.segment || !(psp.handle_table == place + offsetof(Psp, handles)))
        return;
    for (u8& index : psp.handles)
        if (index > Files::printer)
            index = Files::unused;
    memory.put(place, psp);
}

bool holds_a_handler(Memory& memory, u16 segment) {
    for (u32 number = 0; number <= 0xFF; number++)
        if (const auto handler = memory.get<FarPointer>(Monitor::vector_slot(number));
            handler.segment == segment && is_in_use(memory, handler))
            return true;
    return false;
}

} // namespace

Result<void> ResidentCopy::bring_into(Memory& memory) {
    generation_ = generation;
    memory.read(Monitor::vector_slot(0), bytes_of(first_vectors_));
    if (image != nullptr) {
        TRY(copy_residents(*image, memory));
        mend_vectors(memory); // drivers may have come or gone since
    }
    return {};
}

Result<void> ResidentCopy::keep(Memory& memory, bool wants_to_stay) {
    const Result<void> replaced = replace_image(memory);
    return wants_to_stay ? replaced : Result<void>{};
}

// Code that faults as it stands in the image would end every later program too. Where it differs
// from the image, the harm may be this program's doing.
Error ResidentCopy::blame(Monitor& pc, const Error& error) const {
    const FarPointer place = pc.failed_at();
    if (generation_ != generation || image == nullptr || !holds_a_handler(*image, place.segment))
        return error;
    if (error.code != Errc::unsupported || !is_in_use(*image, place) ||
        image->get<u32>(place) != pc.memory.get<u32>(place))
        return pc.with_remark(error, ", in a resident program (`resident clear` removes them)");
    remove_residents();
    return pc.with_remark(error, ", in a resident program; they have all been removed");
}

Result<void> ResidentCopy::replace_image(Memory& memory) {
    if (generation_ != generation)
        return Error{Errc::in_use, "cannot stay resident: another program ended while it ran"};
    Arena arena(memory);
    bool any_in_use = false;
    u32 end = 0;
    const Result<void> walked = arena.for_each([&](const Block& block) {
        any_in_use |= !block.is_free();
        end = block.end();
    });
    if (!walked || end != memory_top)
        return Error{Errc::damaged, "cannot stay resident: it has broken the chain of blocks"};
    if (!any_in_use) {
        remove_residents();
        return {};
    }
    if (TRY(arena.largest_free()) * paragraph_size < least_free)
        return Error{Errc::over_limit, "cannot stay resident: it would leave less than {} KiB",
                     least_free / KiB};
    mend_vectors(memory);
    TRY(arena.for_each([&](const Block& block) { forget_files(memory, block); }));
    Box<Memory> newer = TRY(make_box<Memory>());
    TRY(copy_residents(memory, *newer));
    set_image(moved(newer));
    return {};
}

// A vector that leads to nothing that stays goes back to what it was.
void ResidentCopy::mend_vectors(Memory& memory) const {
    for (u32 number = 0; number < vector_count; number++) {
        const FarPointer slot = Monitor::vector_slot(number);
        const auto handler = memory.get<FarPointer>(slot);
        if (handler == first_vectors_[number] || is_in_use(memory, handler))
            continue;
        const FarPointer earlier = image != nullptr ? image->get<FarPointer>(slot) : FarPointer{};
        memory.put(slot, is_in_use(memory, earlier) ? earlier : first_vectors_[number]);
    }
}

Memory* resident_image() {
    return image;
}

void remove_residents() {
    if (image != nullptr)
        set_image({});
}

} // namespace dos
