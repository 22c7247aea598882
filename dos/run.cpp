#include "dos/run.h"

#include "dos/bios/code_page.h"
#include "dos/process/exec.h"
#include "dos/process/resident.h"
#include "dos/process/versions.h"

namespace dos {

namespace {

// As COMMAND.COM does, this takes the next argument for a file name, whatever it is.
void take_argument(StringView& text, Psp::Fcb& fcb) {
    constexpr StringView dividers = " \t,;=+";
    constexpr u8 skip_a_divider = 1;
    FcbName parsed;
    parse_fcb_name(text, skip_a_divider, parsed);
    copy_bytes(bytes_of(fcb), bytes_of(parsed));
    while (!text.empty() && !dividers.contains(text[0]))
        text = text.substr(1);
}

void give_arguments(Psp& psp, StringView tail) {
    psp.tail_length = tail.size();
    copy_bytes(psp.tail, tail.bytes());
    psp.tail[tail.size()] = '\r';
    for (Psp::Fcb& fcb : psp.fcbs)
        take_argument(tail, fcb);
}

[[gnu::noinline]] Result<void> start(Computer& pc, const Invocation& invocation) {
    Text<Psp::max_tail> tail;
    write_as_cp437(tail, invocation.tail);
    if (tail.overflowed())
        return Error{Errc::over_limit, "a DOS command tail is at most {} bytes long",
                     Psp::max_tail};
    const fs::Location& place = invocation.program;
    const Image image = TRY(Image::open(TRY(fs::open(*place.volume, place.entry.node))));
    TRY(pc.files.start(invocation.input, invocation.output, invocation.directory));

    // A program that lies too deep for DOS to name can still run.
    Result<TruePath> full_path = pc.files.names.dos_path_of(place.path);
    const DosPath path =
        full_path ? (*full_path).text : DosPath(ShortName::basis_of(place.entry.name).text());
    const Launch launch{pc.memory.get<Psp>(far(root_psp, 0)).environment, path, root_psp};
    const Loaded program = TRY(load_program(pc.memory, image, launch));
    edit_psp(pc, program.psp, [&](Psp& psp) {
        psp.version = version_for(path);
        give_arguments(psp, tail);
    });
    pc.files.give_standard_handles(program.psp);
    pc.processes.first_psp = program.psp;
    enter_program(pc, program);
    return {};
}

Result<void> run_to_the_end(Computer& pc) {
    Result<void> ran = pc.run();
    while (ran.error().code == Errc::cancelled && pc.control_c.give_a_chance())
        ran = pc.run();
    if (!pc.control_c.is_pending())
        return ran;
    tasks::cancel(tasks::current()); // a batch file stops too, however the program took it
    return ran ? tasks::cancelled_error : ran;
}

Result<void> start_and_run(Computer& pc, const Invocation& invocation, ResidentCopy& residents) {
    TRY(residents.bring_into(pc.memory));
    TRY(start(pc, invocation));
    const Result<void> ran = run_to_the_end(pc);
    return ran ? ran : residents.blame(pc, ran.error());
}

// This is work too, which a pending cancel would cut short.
Result<void> finish(Computer& pc) {
    const bool cancelled = tasks::cancelled();
    tasks::clear_cancel();
    const Result<void> closed = pc.files.finish();
    pc.bios.finish();
    if (cancelled)
        tasks::cancel(tasks::current());
    return closed;
}

} // namespace

Result<u8> run_program(Computer& pc, const Invocation& invocation) {
    if (invocation.job_output != nullptr)
        pc.bios.serve_a_job(*invocation.job_output);
    TRY(pc.power_on());
    ResidentCopy residents;
    const Result<void> ran = start_and_run(pc, invocation, residents);
    const Result<void> closed = finish(pc);
    TRY(ran);
    TRY(closed);

    const Processes::Ending ending = pc.processes.ending;
    if (ending == Processes::Ending::control_c)
        return tasks::cancelled_error;
    if (ending == Processes::Ending::critical_error)
        return pc.with_remark(pc.critical_error.cause(), ", so the program chose to abort");
    TRY(residents.keep(pc.memory, ending == Processes::Ending::resident));
    pc.devices.keep_locks();
    return pc.processes.exit_code;
}

} // namespace dos
