#include "shell/trace/each.h"

#include "drivers/character/requests.h"
#include "drivers/character/standard.h"
#include "fs/device_file.h"
#include "kernel/task.h"
#include "shell/execute.h"
#include "shell/trace/json.h"
#include "shell/trace/recording.h"

namespace shell {

namespace {

Ref<Device> receiver;
usize event_limit = 0;

// Sends a burst at a time: a port's driver finishes such a request without waiting for a tick.
class BurstWriter final : public Writer {
public:
    explicit BurstWriter(Device& device) : device_(&device) {}

    void write(StringView text) override {
        for (const char c : text) {
            burst_[size_++] = c;
            if (size_ == sizeof burst_)
                (void)flush();
        }
    }

    // Returns the first failure.
    Result<void> flush() {
        const ConstBytes bytes(burst_, replace(size_, 0U));
        if (result_)
            result_ = character::write_all(*device_, bytes);
        return result_;
    }

private:
    Ref<Device> device_;
    Result<void> result_;
    usize size_ = 0;
    u8 burst_[character::burst_size];
};

Result<void> send_trace(StringView line) {
    const TraceClaim claim;
    const Span<const trace::Event> all = trace::events();
    const usize count = min(all.size(), event_limit);
    BurstWriter out(*receiver);
    out.put('\n'); // Ctrl-C may have cut the last document short
    TRY(print_trace_json(out, all.first(count), trace::dropped() + (all.size() - count), line));
    return out.flush();
}

// `trace` itself needs the last recording left alone, and a job has done nothing by the prompt.
bool worth_tracing(StringView line) {
    return !line.empty() && !line.substr(0, line.find(' ')).equals_ignoring_case("trace") &&
           !line.ends_with("&");
}

Result<void> run_and_send(StringView line, Context& context) {
    const Result<void> started = start_recording();
    run_line(line, context);
    TRY(started);
    if (TraceClaim::held())
        return {}; // a job has taken the buffer meanwhile
    trace::stop();
    tasks::clear_cancel(); // a cancelled command has a trace too
    return receiver ? send_trace(line.trimmed()) : Result<void>();
}

} // namespace

Result<void> start_tracing_each(StringView device_name, usize max_events) {
    Ref<Device> device(fs::named_device(device_name));
    if (!device)
        return Error{Errc::not_found, "no such character device; `devices` lists them"};
    TRY(character::ask(*device, RequestCode::output_status));
    receiver = moved(device);
    event_limit = max_events;
    return {};
}

void stop_tracing_each() {
    receiver = {};
}

void run_typed_line(StringView line, Context& context) {
    if (!receiver || trace::enabled || TraceClaim::held() || !worth_tracing(line.trimmed()))
        return run_line(line, context);
    const Result<void> result = run_and_send(line, context);
    if (!result && result.error().code != Errc::cancelled) {
        context.report("trace each has stopped", result.error());
        stop_tracing_each();
    }
}

} // namespace shell
