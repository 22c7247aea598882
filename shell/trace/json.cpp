#include "shell/trace/json.h"

#include "drivers/request_trace.h"
#include "kernel/lib/vector.h"
#include "kernel/task.h"
#include "shell/trace/describe.h"

namespace shell {

namespace {

using trace::Event;
using trace::Point;

// Perfetto shows each as a process, and its tracks as threads.
enum class Group : u8 { tasks = 1, queues, channels, irqs };
constexpr StringView group_names[] = {"Tasks", "Request queues", "IDE channels", "IRQ lines"};

// The text is printable ASCII, so these two are all that JSON minds.
void print_string(Writer& out, StringView text) {
    out.put('"');
    for (const char c : text) {
        if (c == '"' || c == '\\')
            out.put('\\');
        out.put(c >= ' ' && c <= '~' ? c : '?');
    }
    out.put('"');
}

class Printer {
public:
    Printer(Writer& out, Span<const Event> events) : out_(out), events_(events) {}

    Result<void> print_all() {
        for (u32 group = 1; const StringView name : group_names)
            print_name("process_name", group++, 0, name);
        for (const Event& event : events_) {
            TRY(print_event(event));
            TRY(tasks::checkpoint());
        }
        return {};
    }

private:
    struct Track {
        Group group;
        u32 key;
        u32 id;
        u64 busy_until = 0;
    };

    Result<void> print_event(const Event& event) {
        Track& own = *TRY(event.irq == Event::no_irq ? track(Group::tasks, event.task, event)
                                                     : track(Group::irqs, event.irq, event));
        begin(own, name_of(event.point), "i", event.microseconds);
        end(event);
        if (event.point == Point::irq)
            print_slice(own, event, Point::eoi, describe(event));
        else if (event.point == Point::sleep)
            print_slice(own, event, Point::wake, "asleep");
        else if (starts_command(event.point))
            print_slice(*TRY(track(Group::channels, event.first, event)), event,
                        event.point == Point::packet ? Point::packet_done : Point::disk_done,
                        describe(event));
        else if (event.point == Point::strategy)
            print_slice(*TRY(track(Group::queues, event.second, event)), event, Point::request_done,
                        name_of(view_as<RequestHeader>(queued(event).request).command));
        return {};
    }

    // From `start` to the next `closing` event about the same thing. Slices of one track may not
    // overlap, so a request's slice begins when the one before it has ended.
    void print_slice(Track& track, const Event& start, Point closing, StringView name) {
        constexpr usize max_distance = 20'000; // or a trace of many unended slices would crawl
        const Span<const Event> rest = events_.subspan(&start - events_.data() + 1);
        for (const Event& later : rest.first(min(rest.size(), max_distance))) {
            if (later.point != closing || later.first != start.first)
                continue;
            const u64 from = max(start.microseconds, track.busy_until);
            if (later.microseconds < from)
                return;
            track.busy_until = later.microseconds;
            begin(track, name, "X", from);
            print(out_, R"(,"dur":{})", later.microseconds - from);
            return end(start);
        }
    }

    Result<Track*> track(Group group, u32 key, const Event& first) {
        for (Track& known : tracks_)
            if (known.group == group && known.key == key)
                return &known;
        // Reserved at once, so that a Track never moves.
        constexpr usize max_tracks = 4096;
        TRY(tracks_.reserve(max_tracks));
        if (tracks_.size() == max_tracks)
            return &tracks_.back();
        TRY(tracks_.push_back({group, key, static_cast<u32>(tracks_.size() + first_track_id)}));
        print_name("thread_name", static_cast<u32>(group), tracks_.back().id,
                   track_name(group, key, first));
        return &tracks_.back();
    }

    static const Queued& queued(const Event& event) { return view_as<Queued>(event.detail()); }

    static Text<48> track_name(Group group, u32 key, const Event& first) {
        Text<48> name;
        if (group == Group::irqs) {
            print(name, "IRQ {}", key);
        } else if (group == Group::channels) {
            print(name, "channel {:X}h", key);
        } else if (group == Group::queues) {
            const StringView device(queued(first).device, sizeof(Queued::device));
            print(name, "queue {}",
                  device[0] == 0 ? "of a disk" : device.substr(0, device.find(0)));
        } else {
            print(name, "task {}", key);
            for (usize slot = 0; slot < tasks::max_tasks; slot++)
                if (const tasks::Summary task = tasks::summary(slot); task.id == key && key != 0)
                    print(name, ": {}", task.name);
        }
        return name;
    }

    void print_name(StringView what, u32 process, u32 thread, StringView name) {
        print(out_, R"({}{{"name":"{}","ph":"M","ts":0,"pid":{},"tid":{},"args":{{"name":)",
              replace(separator_, ",\n"), what, process, thread);
        print_string(out_, name);
        out_.write("}}");
    }

    void begin(const Track& track, StringView name, StringView phase, u64 time) {
        print(out_, R"({}{{"name":)", replace(separator_, ",\n"));
        print_string(out_, name);
        print(out_, R"(,"ph":"{}","ts":{},"pid":{},"tid":{})", phase, time,
              static_cast<u8>(track.group), track.id);
    }

    void end(const Event& event) {
        constexpr StringView layers[] = {"file", "cache", "queue", "driver", "port"};
        print(out_, R"(,"cat":"{}","args":{{"source":"{}","step":)",
              layers[static_cast<u8>(layer_of(event.point))], event.source);
        print_string(out_, describe(event));
        out_.write("}}");
    }

    static constexpr u32 first_track_id = 10; // a thread with its process's number is special

    Writer& out_;
    Span<const Event> events_;
    Vector<Track> tracks_;
    StringView separator_ = "\n";
};

} // namespace

Result<void> print_trace_json(Writer& out, Span<const Event> events, u32 dropped,
                              StringView command) {
    out.write(R"({"traceEvents":[)");
    TRY(Printer(out, events).print_all());
    print(out, "\n],\"otherData\":{{\"recorded\":{},\"dropped\":{},\"command\":", events.size(),
          dropped);
    print_string(out, command);
    out.write("}}\n");
    return {};
}

} // namespace shell
