// Commands that run in the background, each as a task of its own. What a job prints is held back
// until the shell asks for it, so it never lands inside a line that is being typed.
#pragma once

#include "kernel/task.h"
#include "shell/command.h"
#include "shell/parser.h"

namespace shell {

class Job final : public Output, Pinned {
public:
    static constexpr usize max_held = MiB; // with this much unprinted, the job waits

    Job(ParsedLine line, StringView text, StringView directory)
        : line_(moved(line)), text_(text), directory_(directory) {}

    Result<void> start();
    // Cancels it, and drops the output that it holds.
    void kill();
    bool finished() const { return finished_; }
    bool failed() const { return context_.failed || context_.exit_code != 0; }
    bool killed() const { return killed_; }
    // One line, such as "running  read E: (1024 KiB read)".
    void describe(Writer& out) const;

    // Prints the whole lines that are held, or everything if no more can come.
    Result<void> pass_output(Output& out);
    Result<void> wait_for_news();

    void write(StringView text) override;
    void start_line() override;

private:
    void run();
    bool make_room();
    usize printable() const;

    ParsedLine line_;
    Text<60> text_;
    fs::PathText directory_;
    Context context_{*this, directory_, true};
    tasks::Id task_ = 0;
    Vector<u8> held_; // the first held_size_ bytes are in use
    usize held_size_ = 0;
    bool mid_line_ = false;
    bool blocked_ = false;
    bool killed_ = false;
    bool finished_ = false;
};

// Only the shell's own task uses these. Jobs are numbered from 1.
namespace jobs {

inline constexpr usize max_jobs = 16;

Result<usize> start(ParsedLine line, StringView text, StringView directory);
// Null if there is no such job.
Job* find(u64 number);
// Prints what the job has written. If it has ended, says so and forgets it.
Result<void> report(usize number, Output& out);

} // namespace jobs
} // namespace shell
