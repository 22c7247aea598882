#include "shell/trace/stepper.h"

#include "drivers/console/console.h"
#include "kernel/pit.h"
#include "shell/trace/story.h"

namespace shell {

namespace {

using trace::Point;

Relevance relevance;
u64 start = 0;
bool stepping = false;

bool is_phase(Point point) {
    return point == Point::strategy || starts_command(point) || point == Point::irq ||
           point == Point::data_block || point == Point::request_done || point == Point::deadline;
}

} // namespace

void begin_stepping() {
    relevance = {};
    start = pit::microseconds();
    stepping = true;
}

// No request can be made from here, so this uses the console itself and not CON.
void step_through(const trace::Event& event) {
    if (!stepping || !relevance.of(event))
        return;
    Writer& out = console::output();
    Text<200> line(console::at_line_start() ? "" : "\n");
    print_step(line, event, start);
    out.write(line);
    if (!is_phase(event.point))
        return;

    constexpr StringView question = "-- halted: Space steps, G goes on, Ctrl-C cancels --";
    constexpr u8 ctrl_c = 3;
    out.write(question);
    const u8 key = console::poll_for_key();
    line.clear();
    print(line, "\r{:52}\r", "");
    out.write(line);
    stepping = key != ctrl_c && to_upper(static_cast<char>(key)) != 'G';
    if (key == ctrl_c)
        tasks::cancel(console::foreground());
}

} // namespace shell
