// EXEC and the ways to end. As in DOS, a waiting parent's registers lie on its own stack, so the
// kernel keeps nothing for it, and only DOS's memory limits how deep programs nest.
#include "dos/process/exec.h"

#include "dos/process/versions.h"
#include "dos/service.h"

namespace dos {

namespace {

using Ending = Processes::Ending;

struct ExecBlock {
    Le16 environment; // 0 for the parent's
    FarPointer tail;
    FarPointer fcbs[2];
    FarPointer stack, entry; // the answer of 4B01h
};

struct OverlayBlock {
    Le16 segment, relocation;
};

struct SavedRegisters {
    Le16 ax, bx, cx, dx, si, di, bp, ds, es, ip, cs, flags;
};

Psp psp_at(const Computer& pc, u16 segment) {
    return pc.memory.get<Psp>(far(segment, 0));
}

// The caller is to go on from here when its child ends.
void suspend_parent(Computer& pc, u16 child) {
    const Cpu& cpu = pc.cpu;
    const FarPointer place = far(cpu.ss, cpu.sp - sizeof(SavedRegisters));
    pc.memory.put(place,
                  SavedRegisters{cpu.ax, cpu.bx, cpu.cx, cpu.dx, cpu.si, cpu.di, cpu.bp, cpu.ds,
                                 cpu.es, cpu.ip, cpu.cs, static_cast<u16>(cpu.flags)});
    edit_psp(pc, pc.processes.current_psp, [&](Psp& psp) { psp.stack = place; });
    pc.files.inherit(pc.processes.current_psp, child);
    pc.processes.current_psp = child;
}

void resume_parent(Computer& pc, FarPointer place) {
    Cpu& cpu = pc.cpu;
    const auto saved = pc.memory.get<SavedRegisters>(place);
    cpu.ss = place.segment;
    cpu.sp = place.offset + sizeof saved;
    cpu.ax = saved.ax;
    cpu.bx = saved.bx;
    cpu.cx = saved.cx;
    cpu.dx = saved.dx;
    cpu.si = saved.si;
    cpu.di = saved.di;
    cpu.bp = saved.bp;
    cpu.ds = saved.ds;
    cpu.es = saved.es;
}

// What a program finds in AX: FFh in AL or AH if that argument names a drive that there is not.
u16 drive_check(Computer& pc, u16 segment) {
    const Psp psp = psp_at(pc, segment);
    const auto check = [&](const Psp::Fcb& fcb) {
        return fcb.drive == 0 || pc.files.names.drive_numbered(fcb.drive) ? 0 : 0xFF;
    };
    return check(psp.fcbs[0]) | check(psp.fcbs[1]) << 8;
}

// The loader's own errors have DOS codes of their own; a drive's are left as they are.
template <class T>
Result<T> for_program(Result<T> result) {
    if (result)
        return result;
    switch (result.error().code) {
    case Errc::damaged:
    case Errc::unknown_format:
        return refusal(DosError::invalid_format);
    case Errc::over_limit:
    case Errc::out_of_memory:
        return refusal(DosError::insufficient_memory);
    default:
        return result;
    }
}

[[gnu::noinline]] Result<Image> open_image(Computer& pc, StringView path) {
    fs::Location found;
    TRY(pc.files.names.locate(path, found));
    return for_program(Image::open(TRY(fs::open(*found.volume, found.entry.node))));
}

Result<Loaded> load_child(Computer& pc, const Image& image, StringView path,
                          const ExecBlock& block) {
    const u16 parent = pc.processes.current_psp;
    const TruePath full_path = TRY(pc.files.names.true_path(path));
    const Launch launch{block.environment != 0 ? block.environment : psp_at(pc, parent).environment,
                        full_path.text, parent, pc.processes.allocation_strategy};
    const Loaded child = TRY(for_program(load_program(pc.memory, image, launch)));
    pc.memory.put(Psp::first_saved_vector, pc.cpu.next_instruction());
    edit_psp(pc, child.psp, [&](Psp& psp) {
        psp.saved_vectors[0] = pc.cpu.next_instruction();
        psp.version = version_for(full_path.text);
        psp.tail_length = pc.memory.get<u8>(block.tail);
        pc.memory.read(block.tail + 1, psp.tail);
        psp.fcbs[0] = pc.memory.get<Psp::Fcb>(block.fcbs[0]);
        psp.fcbs[1] = pc.memory.get<Psp::Fcb>(block.fcbs[1]);
    });
    suspend_parent(pc, child.psp);
    return child;
}

Result<void> exec(Computer& pc) {
    enum Kind : u8 { load_and_run = 0, load_only = 1, overlay = 3 };
    const u8 kind = pc.cpu.al;
    if (kind != load_and_run && kind != load_only && kind != overlay)
        return refusal(DosError::invalid_function);
    const DosPath path = pc.files.path_at(pc.cpu.ds_dx());
    const Image image = TRY(open_image(pc, path));
    const FarPointer arguments = far(pc.cpu.es, pc.cpu.bx);
    if (kind == overlay) {
        const auto place = pc.memory.get<OverlayBlock>(arguments);
        return for_program(image.load(pc.memory, place.segment, place.relocation));
    }

    auto block = pc.memory.get<ExecBlock>(arguments);
    const Loaded child = TRY(load_child(pc, image, path, block));
    if (kind == load_and_run) {
        enter_program(pc, child);
        return {};
    }
    // A debugger pops the child's AX before it starts it.
    block.stack = far(child.stack.segment, child.stack.offset - sizeof(Le16));
    block.entry = child.entry;
    pc.memory.put<Le16>(block.stack, drive_check(pc, child.psp));
    pc.memory.put(arguments, block);
    pc.files.transfer_area = far(child.psp, offsetof(Psp, tail_length));
    return {};
}

void copy_psp(Computer& pc, u16 from, u16 to, u16 end, u16 parent) {
    Psp original = psp_at(pc, from);
    Psp copy = blank_psp(pc.memory, to, end);
    constexpr usize arguments = offsetof(Psp, fcbs);
    copy_bytes(bytes_of(copy).subspan(arguments), bytes_of(original).subspan(arguments));
    copy_bytes(copy.handles, original.handles);
    copy.handle_count = sizeof copy.handles;
    copy.handle_table = far(to, offsetof(Psp, handles));
    copy.environment = original.environment;
    copy.version = original.version;
    copy.parent = parent;
    pc.memory.put(far(to, 0), copy);
}

Result<void> create_psp(Computer& pc) {
    const u16 current = pc.processes.current_psp;
    copy_psp(pc, current, pc.cpu.dx, psp_at(pc, current).memory_end, 0);
    return {};
}

Result<void> create_child_psp(Computer& pc) {
    const u16 current = pc.processes.current_psp;
    copy_psp(pc, current, pc.cpu.dx, pc.cpu.si, current);
    suspend_parent(pc, pc.cpu.dx);
    return {};
}

Result<void> stay_resident(Computer& pc, u16 paragraphs, u8 code) {
    constexpr u16 least_kept = 6;
    const u16 segment = pc.processes.current_psp;
    // DOS has no way to report a failure here: the block then stays as it is.
    if (Result<u16> kept = Arena(pc.memory).resize(segment, max(paragraphs, least_kept)))
        pc.memory.put<Le16>(far(segment, offsetof(Psp, memory_end)), segment + *kept);
    return end_program(pc, code, Ending::resident);
}

Result<void> end_plainly(Computer& pc) {
    return end_program(pc, 0, Ending::normal);
}

Result<void> end_with_code(Computer& pc) {
    return end_program(pc, pc.cpu.al, Ending::normal);
}

Result<void> end_by_control_c(Computer& pc) {
    return end_program(pc, 0, Ending::control_c);
}

Result<void> keep_paragraphs(Computer& pc) {
    return stay_resident(pc, pc.cpu.dx, pc.cpu.al);
}

Result<void> keep_bytes(Computer& pc) {
    return stay_resident(pc, divide_up<u32>(pc.cpu.dx, paragraph_size), 0);
}

// It can be read only once.
Result<void> get_exit_code(Computer& pc) {
    pc.cpu.al = replace(pc.processes.exit_code, 0);
    pc.cpu.ah = static_cast<u8>(replace(pc.processes.ending, Ending::normal));
    return succeed(pc);
}

Result<void> get_psp(Computer& pc) {
    pc.cpu.bx = pc.processes.current_psp;
    return {};
}

Result<void> set_psp(Computer& pc) {
    pc.processes.current_psp = pc.cpu.bx;
    return {};
}

Result<void> return_to_shell(Computer& pc) {
    if (pc.processes.first_psp == 0)
        return pc.fault("a driver may not end as a program does");
    pc.stop();
    return {};
}

constexpr Service services[] = {
    {0x20, Service::any_function, end_plainly},
    {0x21, 0x00, end_plainly},
    {0x21, 0x26, create_psp},
    {0x21, 0x31, keep_paragraphs},
    {0x21, 0x4B, with_carry<exec>},
    {0x21, 0x4C, end_with_code},
    {0x21, 0x4D, get_exit_code},
    {0x21, 0x50, set_psp},
    {0x21, 0x51, get_psp},
    {0x21, 0x55, create_child_psp},
    {0x21, 0x62, get_psp},
    {0x22, Service::any_function, return_to_shell},
    {0x23, Service::any_function, end_by_control_c},
    {0x27, Service::any_function, keep_bytes},
};
const ServiceTable table{services};

} // namespace

// Programs have come to rely on what MS-DOS happens to leave in the registers.
void enter_program(Computer& pc, const Loaded& program) {
    pc.processes.current_psp = program.psp;
    pc.files.transfer_area = far(program.psp, offsetof(Psp, tail_length));
    Cpu& cpu = pc.cpu = {};
    cpu.ax = cpu.bx = drive_check(pc, program.psp);
    cpu.cx = 0x00FF;
    cpu.bp = 0x091C;
    cpu.dx = cpu.ds = cpu.es = program.psp;
    cpu.si = program.entry.offset;
    cpu.di = cpu.sp = program.stack.offset;
    cpu.ss = program.stack.segment;
    cpu.jump(program.entry);
}

Result<void> end_program(Computer& pc, u8 code, Ending ending) {
    Processes& processes = pc.processes;
    const u16 segment = processes.current_psp;
    Psp psp = psp_at(pc, segment);
    processes.exit_code = code;
    processes.ending = ending;
    if (segment == root_psp)
        return return_to_shell(pc);

    // A command interpreter makes itself its own parent, so that it outlives its own end.
    const bool lives_on = psp.parent == segment;
    pc.memory.write(Psp::first_saved_vector, bytes_of(psp.saved_vectors));
    if (ending != Ending::resident && !lives_on) {
        TRY(pc.files.close_all(segment));
        // A broken chain is for the next caller of function 48h to hear of.
        static_cast<void>(Arena(pc.memory).free_all(segment));
    }
    if (segment == processes.first_psp && !lives_on)
        return return_to_shell(pc);

    processes.current_psp = psp.parent;
    pc.files.transfer_area = far(psp.parent, offsetof(Psp, tail_length));
    if (const FarPointer saved = psp_at(pc, psp.parent).stack; !saved.is_null())
        resume_parent(pc, saved);
    pc.cpu.flags = Cpu{}.flags;
    pc.cpu.jump(psp.saved_vectors[0]);
    return {};
}

} // namespace dos
