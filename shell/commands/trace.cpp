// Watching the I/O path at work, and making it fail.
#include "drivers/faults.h"
#include "shell/cd_argument.h"
#include "shell/execute.h"
#include "shell/trace/each.h"
#include "shell/trace/json.h"
#include "shell/trace/recording.h"
#include "shell/trace/stepper.h"
#include "shell/trace/story.h"

namespace shell {

namespace {

constexpr Error taken{Errc::in_use, "the trace is in use by another command"};

Result<void> print_story(Context& context, bool in_full) {
    context.out.start_line();
    TRY(tell_story(context.out, trace::events(), in_full));
    if (trace::dropped() > 0)
        print(context.out, "The buffer was full: {} later events were dropped.\n",
              trace::dropped());
    return {};
}

Result<void> trace_each(Context& context) {
    constexpr u64 usual_events = 5000;
    if (context.arguments.size() == 1)
        return Error{Errc::invalid_argument, "name a device, such as AUX, or say off"};
    const StringView device = context.arguments[1];
    if (device.equals_ignoring_case("off")) {
        stop_tracing_each();
        return {};
    }
    const u64 events = min<u64>(TRY(context.number(2, usual_events)), any_number);
    return context.about(device, start_tracing_each(device, events));
}

Result<void> run_trace(Context& context) {
    if (context.arguments.empty()) {
        print(context.out, "Tracing is {}: {} events recorded, {} dropped.\n",
              trace::enabled ? "on" : "off", trace::events().size(), trace::dropped());
        return {};
    }
    const StringView action = context.arguments[0];
    if (action.equals_ignoring_case("each"))
        return trace_each(context);
    if (context.arguments.size() > 1)
        return Error{Errc::invalid_argument, "too many arguments; only `trace each` takes more"};
    if (TraceClaim::held())
        return taken;
    const TraceClaim claim;
    if (action.equals_ignoring_case("on"))
        return start_recording();
    const bool json = action.equals_ignoring_case("json");
    const bool show = action.equals_ignoring_case("show");
    if (!json && !show && !action.equals_ignoring_case("off"))
        return context.fail(action,
                            {Errc::invalid_argument, "the actions are on, off, show, json, each"});
    trace::stop();
    if (json)
        return print_trace_json(context.out, trace::events(), trace::dropped());
    return show ? print_story(context, false) : Result<void>();
}

Result<void> watch(Context& context, StringView line, void (*observer)(const trace::Event&)) {
    TRY(start_recording(observer));
    run_line(line, context);
    trace::stop();
    return tasks::checkpoint();
}

Result<void> explain(Context& context) {
    if (TraceClaim::held())
        return taken;
    const TraceClaim claim;
    const bool in_full = context.arguments[0] == "-a";
    TRY(watch(context, context.tail.trimmed().substr(in_full ? 2 : 0), nullptr));
    return print_story(context, in_full);
}

Result<void> step(Context& context) {
    if (TraceClaim::held())
        return taken;
    if (context.in_background)
        return Error{Errc::invalid_argument, "stepping needs the keyboard"};
    const TraceClaim claim;
    begin_stepping();
    return watch(context, context.tail, step_through);
}

Result<void> forget(Context& context) {
    TRY(take_cd_drive(context))->forget_cache();
    return {};
}

Result<void> set_bad_sector(Context& context) {
    context.arguments = context.arguments.subspan(1);
    const Ref<fs::CdDrive> drive = TRY(take_cd_drive(context));
    const u64 sector = TRY(context.number(0, ~u64{0}));
    if (sector >= TRY(drive->disc())->sector_count())
        return Error{Errc::invalid_argument, "name a sector of the disc; `stat` shows a file's"};
    if (drive->device().packet_client() == nullptr)
        return Error{Errc::unsupported, "this drive has an installed driver, not ours"};
    faults::bad_sector = {drive->device().packet_client(), static_cast<u32>(sector)};
    drive->forget_cache();
    return {};
}

Result<void> fault(Context& context) {
    constexpr u64 max_count = 1000;
    const StringView kind = context.arguments.empty() ? "" : context.arguments[0];
    if (kind == "irq" || kind == "stall") {
        const u64 count = min(TRY(context.number(1, 1)), max_count);
        (kind == "irq" ? faults::interrupts_to_lose : faults::commands_to_stall) = count;
    } else if (kind == "sector") {
        TRY(set_bad_sector(context));
    } else if (kind == "off") {
        faults::interrupts_to_lose = faults::commands_to_stall = 0;
        faults::bad_sector = {};
    } else if (!kind.empty()) {
        return context.fail(kind,
                            {Errc::invalid_argument, "the faults are irq, stall, sector, off"});
    }
    print(context.out,
          "Interrupts to lose: {}. Commands to stall: {}. Bad sector: ", faults::interrupts_to_lose,
          faults::commands_to_stall);
    if (faults::bad_sector.drive == nullptr)
        context.out.write("none.\n");
    else
        print(context.out, "{}.\n", faults::bad_sector.sector);
    return {};
}

constexpr Command commands[] = {
    {"explain", "[-a] COMMAND", "run a command and tell what happened", explain, 1, any_number,
     "Ports are shown for the first drive command of each kind; -a shows them all.\n"
     "To see a read reach the drive again, `forget` the cache first.\n",
     true},
    {"step", "COMMAND", "halt a command's requests at each phase", step, 1, any_number, "", true},
    {"trace", "[on|off|show|json|each ...]", "record what each layer does", run_trace, 0, 3,
     "`show` tells the recording as `explain` does. `json` prints it for Perfetto.\n"
     "`each DEVICE [N]` sends the JSON of every later command to a device, such as\n"
     "AUX, cut after N events (5000 unless given). `each off` ends that.\n"},
    {"fault", "[irq [N]|stall [N]|sector [DRIVE:] N|off]", "make the hardware fail", fault, 0, 3,
     "irq loses the next N interrupts of the IDE channels, and stall keeps the next N\n"
     "commands busy. Each costs the driver its 10 s deadline. sector makes a sector\n"
     "of a CD unreadable. Then `explain` a command to watch the recovery.\n"},
    {"forget", "[DRIVE:]", "drop what is cached of a disc", forget, 0, 1},
};
const Family family{"Watch and break", commands};

} // namespace

} // namespace shell
