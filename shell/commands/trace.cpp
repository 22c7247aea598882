// Recording the kernel's trace points, and printing them in the Trace Event Format.
#include "kernel/trace.h"
#include "kernel/lib/vector.h"
#include "kernel/memory.h"
#include "kernel/task.h"
#include "shell/command.h"

namespace shell {

namespace {

constexpr usize max_events = 100'000;
Vector<trace::Event> buffer;

// In the order of trace::Point.
constexpr struct {
    StringView name, first, second;
} labels[] = {
    {"disc read", "offset", "bytes"},
    {"cache hit", "sector", "count"},
    {"cache miss", "sector", "count"},
    {"read ahead", "sector", "count"},
    {"strategy", "request", "command"},
    {"done", "request", "status"},
    {"packet", "opcode", "bytes"},
    {"packet done", "outcome", "bytes"},
    {"disk read", "sector", "count"},
    {"disk write", "sector", "count"},
    {"disk flush", "port", ""},
    {"disk done", "outcome", ""},
    {"data block", "port", "bytes"},
    {"irq", "line", ""},
    {"eoi", "line", ""},
    {"deadline", "port", ""},
    {"reset", "port", ""},
    {"sleep", "key", ""},
    {"wake", "key", "task"},
};

Result<void> print_json(Writer& out) {
    out.write(R"({"traceEvents":[)");
    StringView separator = "\n";
    for (const trace::Event& event : trace::events()) {
        const auto& label = labels[static_cast<u8>(event.point)];
        print(out, R"({}{{"name":"{}","ph":"i","ts":{},"pid":1,"tid":{},"args":{{"{}":{})",
              replace(separator, ",\n"), label.name, event.microseconds, event.task, label.first,
              event.first);
        if (!label.second.empty())
            print(out, R"(,"{}":{})", label.second, event.second);
        out.write("}}");
        TRY(tasks::checkpoint());
    }
    print(out, "\n],\"otherData\":{{\"dropped\":{}}}\n", trace::dropped());
    return {};
}

Result<void> run_trace(Context& context) {
    const StringView action = context.arguments[0];
    if (action == "on") {
        const usize affordable =
            memory::usage().free_pages * (memory::page_size / 8) / sizeof(trace::Event);
        if (buffer.empty())
            TRY(buffer.resize(min(max_events, affordable)));
        trace::start(buffer.span());
        return {};
    }
    if (action != "off" && action != "json")
        return context.fail(action, {Errc::invalid_argument, "the actions are on, off and json"});
    trace::stop();
    return action == "json" ? print_json(context.out) : Result<void>();
}

constexpr Command commands[] = {
    {"trace", "on|off|json", "record what each layer does", run_trace, 1, 1},
};
const Family family{"Tracing", commands};

} // namespace

} // namespace shell
