#include "shell/shell.h"

#include "drivers/console/console.h"
#include "drivers/console/width.h"
#include "fs/device_file.h"
#include "fs/drives.h"
#include "kernel/log.h"
#include "shell/completion.h"
#include "shell/config.h"
#include "shell/jobs.h"
#include "shell/line_editor.h"
#include "shell/terminal.h"
#include "shell/trace/each.h"

namespace shell {
namespace {

// While one of these lives, Ctrl-C cancels this task.
class [[nodiscard]] Foreground : Pinned {
public:
    Foreground() { console::set_foreground(tasks::current()); }
    ~Foreground() {
        console::set_foreground(0);
        tasks::clear_cancel();
    }
};

class Shell {
public:
    [[noreturn]] void run(char boot_letter) {
        fs::console_reader = tasks::current();
        print(directory_, "{}:/", fs::first_cd_letter);
        kernel_log::print_news(out_);
        {
            const Foreground foreground;
            Context context{out_, directory_};
            obey_startup_files(context, boot_letter);
        }
        while (true) {
            const LineEditor::Event ending = read_line();
            const Foreground foreground;
            Context context{out_, directory_};
            out_.mark("output");
            if (ending == LineEditor::Event::too_long)
                context.report("",
                               {Errc::over_limit, "line is longer than {} bytes, so it was not run",
                                LineEditor::max_length});
            else if (ending == LineEditor::Event::entered)
                run_typed_line(editor_.line(), context);
            report_jobs();
            mark_status(context);
        }
    }

private:
    void mark_status(const Context& context) {
        Text<sizeof "status 255"> word;
        print(word, "status {}", max<u32>(context.exit_code, context.failed ? 1 : 0));
        out_.mark(word);
    }

    void report_jobs() {
        for (usize number = 1; number <= jobs::max_jobs; number++) {
            if (jobs::find(number) == nullptr)
                continue;
            out_.start_line();
            if (!jobs::report(number, out_))
                return; // after Ctrl-C, the rest keeps until the next prompt
        }
    }

    // Returns its width.
    usize print_prompt() {
        out_.set_colour(colour::prompt);
        for (const char c : directory_.view())
            out_.put(c == '/' ? '\\' : c);
        out_.set_colour(colour::plain);
        out_.write("> ");
        return console::width_of(directory_) + 2;
    }

    LineEditor::Event read_line() {
        out_.start_line();
        // After the banner, COM1 carries only what commands print, since scripts parse it.
        kernel_log::print_news(console::screen());
        editor_.begin(print_prompt());
        while (true) {
            Result<char> byte = Terminal::read();
            if (!byte)
                return LineEditor::Event::abandoned;
            const LineEditor::Event event = editor_.feed(*byte);
            if (event == LineEditor::Event::complete) {
                complete_word();
            } else if (event == LineEditor::Event::clear_screen) {
                out_.write(console::clear_screen);
                print_prompt();
                editor_.redraw();
            } else if (event != LineEditor::Event::none) {
                return event;
            }
        }
    }

    // Out of line, so that its buffers are not on the stack while a command runs.
    [[gnu::noinline]] void complete_word() {
        const StringView line = editor_.before_cursor();
        Completion completion;
        if (const Foreground foreground;
            !complete(line, directory_, completion) || completion.choices.empty())
            return;
        if (completion.text.view() != line.substr(completion.start))
            return editor_.replace_from(completion.start, completion.text);
        editor_.leave();
        print_choices(completion.choices);
        print_prompt();
        editor_.redraw();
    }

    void print_choices(const StringList& choices) {
        constexpr usize max_shown = 100;
        constexpr usize gap = 2;
        const usize count = min(choices.size(), max_shown);
        usize width = 0;
        for (usize i = 0; i < count; i++)
            width = max(width, console::width_of(choices[i]) + gap);
        const usize per_row = max<usize>(console::columns / width, 1);
        for (usize i = 0; i < count; i++) {
            out_.write(choices[i]);
            if ((i + 1) % per_row == 0 || i + 1 == count)
                out_.put('\n');
            else
                out_.repeat(' ', width - console::width_of(choices[i]));
        }
        if (count < choices.size())
            print(out_, "and {} more\n", choices.size() - count);
    }

    Terminal& out_ = terminal;
    LineEditor editor_{out_};
    fs::PathText directory_;
};

Shell the_shell; // too large for a task's stack

} // namespace

void run(char likeliest_boot_drive) {
    the_shell.run(likeliest_boot_drive);
}

} // namespace shell
