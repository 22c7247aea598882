// Help, and commands that clear the screen, serve a script or end the session.
#include "drivers/console/console.h"
#include "kernel/power.h"
#include "shell/terminal.h"
#include "shell/trace/json.h"

namespace shell {
namespace {

constexpr StringView hints = R"(
`help COMMAND` explains one command, and `help all` sums up each of them.
Paths take / or \ and the wildcards * ? [a-z]. "Double quotes" keep spaces.
`E:` changes drive. A command that ends with & runs in the background.
Tab completes, Up and Down recall earlier lines, and Ctrl-C cancels.
)";

usize widest_title() {
    usize width = 0;
    for (const Family* family = Family::first(); family != nullptr; family = family->next())
        width = max(width, family->title().size());
    return width;
}

// Families with the same title share a row. Names alone, so that all of them fit on the screen.
void print_names(Output& out) {
    const usize indent = widest_title();
    usize column = 0;
    for (const Family* family = Family::first(); family != nullptr; family = family->next()) {
        if (column == 0) {
            out.write_in(colour::heading, family->title());
            out.repeat(' ', indent - family->title().size());
            column = indent;
        }
        for (const Command& command : family->commands()) {
            if (column + command.name.size() + 2 > console::columns) {
                out.put('\n');
                out.repeat(' ', indent);
                column = indent;
            }
            print(out, "  {}", command.name);
            column += command.name.size() + 2;
        }
        if (family->next() == nullptr || family->next()->title() != family->title()) {
            out.put('\n');
            column = 0;
        }
    }
}

Result<void> help(Context& context) {
    Output& out = context.out;
    if (context.arguments.empty()) {
        print_names(out);
        out.write(hints);
    } else if (const StringView name = context.arguments[0]; name.equals_ignoring_case("all")) {
        for (const Family* family = Family::first(); family != nullptr; family = family->next())
            for (const Command& command : family->commands())
                print_summary(out, command);
    } else {
        print_help(out, *TRY(context.about(name, find_command(name))));
    }
    return {};
}

Result<void> clear(Context& context) {
    context.out.write(console::clear_screen);
    context.out.start_line(); // a script finds the prompt only after a line end
    if (!context.in_background && context.output == nullptr)
        console::screen().write(console::clear_screen);
    return {};
}

bool script_wants_trace = false;

Result<void> marks(Context& context) {
    const Span<const StringView> words = context.arguments;
    if (!words.empty() && words[0].size() > Terminal::max_token)
        return Error{Errc::over_limit, "a token has at most {} bytes", Terminal::max_token};
    if (words.size() == 2 && words[1] != "trace")
        return context.fail(words[1], {Errc::invalid_argument, "the only option is trace"});
    terminal.mark_token.clear();
    if (!words.empty())
        terminal.mark_token.write(words[0]);
    script_wants_trace = words.size() == 2;
    return {};
}

void end_session(StringView last_mark) {
    if (replace(script_wants_trace, false)) {
        terminal.mark(trace::enabled ? "trace" : "partial trace");
        trace::stop();
        // If that is cancelled, the script finds the document incomplete.
        (void)print_trace_json(console::serial(), trace::events(), trace::dropped());
    }
    terminal.mark(last_mark);
    console::drain();
}

Result<void> reboot(Context& /*context*/) {
    end_session("reboot");
    power::reboot();
}

Result<void> poweroff(Context& /*context*/) {
    end_session("off");
    power::turn_off();
    return Error{Errc::unsupported, "this machine has no power switch that Pitland knows"};
}

constexpr Command commands[] = {
    {"help", "[COMMAND or all]", "list the commands, or explain one", help, 0, 1},
    {"clear", "", "clear the screen", clear},
    {"cls", "", "the same as clear", clear},
    {"marks", "[TOKEN [trace]]", "tell a script errors and statuses", marks, 0, 2,
     "The marks go to COM1 alone; see docs/shell.md. Without a token, they stop.\n"},
    {"reboot", "", "restart the machine", reboot},
    {"poweroff", "", "switch the machine off", poweroff},
};
const Family family{"Session", commands};

} // namespace
} // namespace shell
