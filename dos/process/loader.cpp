#include "dos/process/loader.h"

#include "kernel/lib/vector.h"

namespace dos {

namespace {

constexpr u32 max_environment = 32 * KiB;
constexpr u32 max_com_size = segment_size - sizeof(Psp);

// The strings and the empty one that ends them, then a count of 1 and the program's path.
Result<u16> copy_environment(Memory& memory, const Launch& launch) {
    u32 size = 0;
    while (launch.environment != 0 && memory.get<Le16>(far(launch.environment, size)) != 0)
        if (++size == max_environment)
            return refusal(DosError::invalid_environment);
    constexpr u8 divider[] = {0, 0, 1, 0};
    Vector<u8> text;
    TRY(text.resize(size + sizeof divider + launch.path.size() + 1));
    memory.read(far(launch.environment, 0), text.span().first(size));
    copy_bytes(text.span().subspan(size), divider);
    copy_bytes(text.span().subspan(size + sizeof divider), launch.path.bytes());
    text.back() = 0;

    const u16 segment = TRY(Arena(memory).allocate(divide_up<u32>(text.size(), paragraph_size),
                                                   launch.parent, launch.strategy));
    memory.write(far(segment, 0), text.span());
    return segment;
}

bool loads_high(const Image& image) {
    return image.is_exe() && image.header().min_extra == 0 && image.header().max_extra == 0;
}

Result<u16> block_size_for(const Image& image, u16 available) {
    if (!image.is_exe() && image.size() > max_com_size)
        return Error{Errc::over_limit, "a .COM program is at most {} bytes long", max_com_size};
    const u32 base = Psp::paragraphs + image.paragraphs();
    const u32 needed = base + image.header().min_extra;
    if (needed > available)
        return Error{Errc::out_of_memory, "program needs {} KiB, more than DOS has free",
                     divide_up(needed * paragraph_size, KiB)};
    if (!image.is_exe() || loads_high(image))
        return available;
    return min<u32>(available, max(needed, base + image.header().max_extra));
}

Result<Loaded> place(Memory& memory, const Image& image, u16 psp, u16 size) {
    const u16 start = loads_high(image) ? psp + size - image.paragraphs() : psp + Psp::paragraphs;
    TRY(image.load(memory, start, start));
    if (const ExeHeader& header = image.header(); image.is_exe())
        return Loaded{psp, far(start + header.cs, header.ip), far(start + header.ss, header.sp)};
    // A RET takes this 0, and so reaches the PSP's INT 20h.
    const FarPointer stack = far(psp, min(size * paragraph_size, segment_size) - sizeof(Le16));
    memory.put<Le16>(stack, 0);
    return Loaded{psp, far(psp, sizeof(Psp)), stack};
}

Result<Loaded> load_with(Memory& memory, const Image& image, const Launch& launch,
                         u16 environment) {
    Arena arena(memory);
    const u16 size = TRY(block_size_for(image, TRY(arena.largest_free())));
    const u16 segment = TRY(arena.allocate(size, launch.parent, launch.strategy));
    Result<Loaded> loaded = place(memory, image, segment, size);
    if (!loaded) {
        TRY(arena.set_owner(segment, Mcb::nobody));
        return loaded;
    }
    Psp psp = blank_psp(memory, segment, segment + size);
    psp.parent = launch.parent;
    psp.environment = environment;
    memory.put(far(segment, 0), psp);

    const StringView name = launch.path.substr(launch.path.rfind('\\') + 1);
    TRY(arena.set_owner(segment, segment, name.substr(0, name.find('.'))));
    return loaded;
}

} // namespace

Result<Loaded> load_program(Memory& memory, const Image& image, const Launch& launch) {
    const u16 environment = TRY(copy_environment(memory, launch));
    Result<Loaded> loaded = load_with(memory, image, launch, environment);
    TRY(Arena(memory).set_owner(environment, loaded ? (*loaded).psp : Mcb::nobody));
    return loaded;
}

Psp blank_psp(const Memory& memory, u16 segment, u16 end) {
    Psp psp{.exit_call = {0xCD, 0x20},
            .memory_end = end,
            .far_call_opcode = 0x9A,
            .previous_psp = far(0xFFFF, 0xFFFF),
            .version = true_version,
            .dos_call = {0xCD, 0x21, 0xCB},
            .tail = {'\r'}};
    // CP/M programs read the call's offset as the room in their segment, so it reaches its target
    // by wrapping at 1 MiB.
    const u16 room = min(static_cast<u16>(end - segment) * paragraph_size, segment_size) -
                     sizeof psp - paragraph_size;
    psp.cpm_entry = far((cpm_gate.linear() - room) / paragraph_size, room);
    memory.read(Psp::first_saved_vector, bytes_of(psp.saved_vectors));
    for (Psp::Fcb& fcb : psp.fcbs)
        fill_bytes(fcb.name, ' ');
    return psp;
}

} // namespace dos
