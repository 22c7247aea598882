#include "shell/trace/story.h"

#include "drivers/ide/registers.h"
#include "kernel/lib/key_set.h"
#include "kernel/task.h"

namespace shell {

namespace {

using trace::Event;
using trace::Point;

constexpr usize line_width = 79;
constexpr usize max_period = 64;
constexpr usize max_lines = 250;

struct Step {
    const Event* event;
    u32 kind;
};

Result<Vector<Step>> choose_steps(Span<const Event> events, bool in_full) {
    Vector<Step> steps;
    Relevance relevance;
    KeySet commands_seen;
    bool show_ports = true;
    for (const Event& event : events) {
        if (starts_command(event.point))
            show_ports = TRY(commands_seen.insert(kind_of(event)));
        show_ports |= in_full || event.point == Point::deadline;
        if (relevance.of(event) && (show_ports || layer_of(event.point) != Layer::hardware))
            TRY(steps.push_back({&event, kind_of(event)}));
    }
    return steps;
}

struct Repeat {
    usize period = 1;
    usize times = 1;
};

// The run of equal groups at the start of `steps` that covers the most.
Repeat find_repeat(Span<const Step> steps) {
    Repeat best;
    for (usize period = 1; period <= min(max_period, steps.size() / 2); period++) {
        usize end = period;
        while (end < steps.size() && steps[end].kind == steps[end - period].kind)
            end++;
        if (end / period > 1 && end / period * period > best.period * best.times)
            best = {period, end / period};
    }
    return best;
}

class Teller {
public:
    Teller(Output& out, u64 start, usize lines) : out_(out), start_(start), lines_left_(lines) {}

    // Returns how many steps were left untold. A group is at most half as long as what holds it,
    // so this goes only a few calls deep.
    Result<usize> tell(Span<const Step> steps) {
        while (!steps.empty() && lines_left_ > 0) {
            TRY(tasks::checkpoint());
            const Repeat repeat = find_repeat(steps);
            const usize lines_before = lines_left_;
            if (repeat.period > 1)
                TRY(tell(steps.first(repeat.period)));
            else
                print_line(*steps[0].event);
            if (repeat.times > 1)
                print_fold(*steps[0].event, lines_before - lines_left_, repeat.times - 1);
            steps = steps.subspan(repeat.period * repeat.times);
        }
        return steps.size();
    }

private:
    void print_line(const Event& event) {
        constexpr StringView yellow = "\x1b[93m";
        constexpr StringView shades[] = {colour::heading, colour::link, colour::prompt, yellow,
                                         colour::plain};
        const bool trouble = event.point == Point::fault || event.point == Point::deadline;
        out_.set_colour(trouble ? colour::error : shades[static_cast<u8>(layer_of(event.point))]);
        print_step(out_, event, start_);
        out_.set_colour(colour::plain);
        lines_left_--;
    }

    void print_fold(const Event& first, usize lines, usize times) {
        out_.repeat(' ', 10 + 2 * static_cast<usize>(layer_of(first.point)));
        if (lines == 1)
            out_.write("(the same");
        else
            print(out_, "(the last {} lines", lines);
        print(out_, ", {} more time{})\n", times, times == 1 ? "" : "s");
        lines_left_ -= min<usize>(lines_left_, 1);
    }

    Output& out_;
    u64 start_;
    usize lines_left_;
};

void print_totals(Writer& out, Span<const Event> events) {
    u32 counts[static_cast<usize>(Point::wake) + 1]{};
    u32 commands = 0;
    for (Relevance relevance; const Event& event : events) {
        counts[static_cast<u8>(event.point)] += relevance.of(event) ? 1 : 0;
        commands += starts_command(event.point) ? 1 : 0;
    }
    const auto count = [&](Point point) { return counts[static_cast<u8>(point)]; };
    print(out, "Requests: {}. Drive commands: {}. Interrupts: {}. Port accesses: {}.\n",
          count(Point::strategy), commands, count(Point::irq),
          count(Point::port_in) + count(Point::port_out));
    print(out, "Cache hits: {}. Misses: {}. Resets: {}.\n", count(Point::cache_hit),
          count(Point::cache_miss), count(Point::reset));
}

} // namespace

bool Relevance::of(const Event& event) {
    if (event.point == Point::strategy)
        requests_[count_++ % remembered] = event.first;
    if (event.point == Point::sleep || event.point == Point::wake) {
        for (const u32 request : requests_)
            if (request == event.first)
                return true;
        return false;
    }
    if (event.point != Point::irq && event.point != Point::eoi)
        return true;
    for (const ide::ChannelAddress& channel : ide::legacy_channels)
        if (channel.irq == event.first)
            return true;
    return false;
}

void print_step(Writer& out, const Event& event, u64 start) {
    const u64 time = event.microseconds - min(start, event.microseconds);
    Text<160> line;
    print(line, "{:5}.{:03} ", time / 1000, time % 1000);
    for (u8 level = 0; level < static_cast<u8>(layer_of(event.point)); level++)
        line.write("  ");
    line.write(describe(event));
    // The folders give way first.
    StringView source = event.source;
    while (line.size() + 1 + source.size() > line_width && source.contains('/'))
        source = source.substr(source.find('/') + 1);
    do
        line.put(' ');
    while (line.size() + source.size() < line_width);
    print(out, "{}{}\n", line, source);
}

Result<void> tell_story(Output& out, Span<const Event> events, bool in_full) {
    const Vector<Step> steps = TRY(choose_steps(events, in_full));
    if (steps.empty()) {
        out.write("No file or device was used.\n");
        return {};
    }
    print(out, "{:>9} {:63}{}\n", "ms", "file > cache > queue > driver > ports", "source");
    Teller teller(out, steps[0].event->microseconds, in_full ? ~usize{0} : max_lines);
    if (const usize untold = TRY(teller.tell(steps.span())); untold > 0)
        print(out, "({} more steps; `explain -a` tells them all)\n", untold);
    print_totals(out, events);
    return {};
}

} // namespace shell
