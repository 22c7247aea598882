// INT 21h's calls about memory blocks and vectors.
#include "dos/process/arena.h"
#include "dos/service.h"

namespace dos {

namespace {

Result<void> allocate(Computer& pc) {
    Arena arena(pc.memory);
    if (const u16 largest = TRY(arena.largest_free()); pc.cpu.bx > largest) {
        pc.cpu.bx = largest;
        return refusal(DosError::insufficient_memory);
    }
    pc.cpu.ax =
        TRY(arena.allocate(pc.cpu.bx, pc.processes.current_psp, pc.processes.allocation_strategy));
    return {};
}

Result<void> release(Computer& pc) {
    return Arena(pc.memory).set_owner(pc.cpu.es, Mcb::nobody);
}

Result<void> resize(Computer& pc) {
    const u16 wanted = pc.cpu.bx;
    pc.cpu.bx = TRY(Arena(pc.memory).resize(pc.cpu.es, wanted));
    if (pc.cpu.bx < wanted)
        return refusal(DosError::insufficient_memory);
    pc.memory.put<Le16>(far(pc.cpu.es - 1, offsetof(Mcb, owner)), pc.processes.current_psp);
    pc.cpu.ax = pc.cpu.es;
    return {};
}

// There is no upper memory, so a wish for it changes nothing, and it cannot be linked in.
Result<void> strategy(Computer& pc) {
    enum : u8 { get, set, get_upper_link };
    constexpr u8 upper_memory_bits = 0xC0;
    Processes& processes = pc.processes;
    if (pc.cpu.al == get) {
        pc.cpu.ax = processes.allocation_strategy | processes.upper_memory_wish;
    } else if (pc.cpu.al == set && (pc.cpu.bl & ~upper_memory_bits) <= Arena::last_fit) {
        processes.allocation_strategy = pc.cpu.bl & ~upper_memory_bits;
        processes.upper_memory_wish = pc.cpu.bl & upper_memory_bits;
    } else if (pc.cpu.al == get_upper_link) {
        pc.cpu.al = 0;
    } else {
        return refusal(DosError::invalid_function);
    }
    return {};
}

Result<void> set_vector(Computer& pc) {
    pc.memory.put(Computer::vector_slot(pc.cpu.al), pc.cpu.ds_dx());
    return {};
}

Result<void> get_vector(Computer& pc) {
    const FarPointer handler = pc.vector(pc.cpu.al);
    pc.cpu.es = handler.segment;
    pc.cpu.bx = handler.offset;
    return {};
}

constexpr Service services[] = {
    {0x21, 0x25, set_vector},           {0x21, 0x35, get_vector},
    {0x21, 0x48, with_carry<allocate>}, {0x21, 0x49, with_carry<release>},
    {0x21, 0x4A, with_carry<resize>},   {0x21, 0x58, with_carry<strategy>},
};
const ServiceTable table{services};

} // namespace

} // namespace dos
