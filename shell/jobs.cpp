#include "shell/jobs.h"

#include "kernel/cpu.h"
#include "kernel/lib/utf8.h"
#include "shell/execute.h"

namespace shell {
namespace {

constexpr usize first_buffer_size = 4 * KiB;

Box<Job> table[jobs::max_jobs];

} // namespace

Result<void> Job::start() {
    TRY(held_.resize(first_buffer_size));
    task_ = TRY(tasks::spawn(line_.words[0], call<&Job::run>, this));
    return {};
}

void Job::run() {
    execute(line_, context_);
    finished_ = true;
    tasks::wake(this);
}

void Job::kill() {
    killed_ = true;
    held_size_ = 0;
    if (!finished_)
        tasks::cancel(task_);
}

void Job::describe(Writer& out) const {
    const char* ending = killed_ ? "killed" : failed() ? "failed" : "done";
    print(out, "{:8} ", finished_ ? ending : blocked_ ? "waiting" : "running");
    for (StringView rest = text_; !rest.empty() && utf8::decode(rest).valid;)
        utf8::encode(out, utf8::take(rest)); // the text may have been cut inside a character
    if (text_.overflowed())
        out.write("...");
    if (!finished_)
        print(out, " ({} KiB read)", context_.bytes_read / KiB);
    out.put('\n');
}

void Job::write(StringView text) {
    while (!text.empty() && make_room()) {
        const StringView piece = text.substr(0, held_.size() - held_size_);
        copy_bytes(held_.span().subspan(held_size_), piece.bytes());
        held_size_ += piece.size();
        mid_line_ = piece.back() != '\n';
        text = text.substr(piece.size());
    }
    tasks::wake(this);
}

void Job::start_line() {
    if (mid_line_)
        put('\n');
}

// False once the job has been killed.
bool Job::make_room() {
    if (held_size_ == held_.size() && held_.size() < max_held && held_.resize(held_.size() * 2))
        return !killed_;
    const InterruptLock lock;
    while (held_size_ == held_.size() && !killed_) {
        blocked_ = true;
        tasks::wake(this);
        tasks::sleep_on(&held_);
    }
    blocked_ = false;
    return !killed_;
}

usize Job::printable() const {
    const usize last_newline = StringView(held_.span().first(held_size_)).rfind('\n');
    if (finished_ || (blocked_ && last_newline == StringView::npos))
        return held_size_;
    return last_newline == StringView::npos ? 0 : last_newline + 1;
}

Result<void> Job::pass_output(Output& out) {
    constexpr usize piece_size = 256;
    const usize count = printable();
    usize passed = 0;
    Result<void> result;
    // At a checkpoint the job may add more, and move the buffer.
    while (passed < count && (result = tasks::checkpoint())) {
        const usize size = min(piece_size, count - passed);
        out.write(StringView(held_.span().subspan(passed, size)));
        passed += size;
    }
    held_size_ -= passed;
    copy_bytes(held_.span(), held_.span().subspan(passed, held_size_));
    blocked_ &= passed == 0;
    tasks::wake(&held_);
    return result;
}

Result<void> Job::wait_for_news() {
    const InterruptLock lock;
    while (!finished_ && printable() == 0) {
        if (tasks::cancelled())
            return tasks::cancelled_error;
        tasks::sleep_on(this);
    }
    return {};
}

Result<usize> jobs::start(ParsedLine line, StringView text, StringView directory) {
    for (usize slot = 0; slot < max_jobs; slot++) {
        if (table[slot])
            continue;
        Box<Job> job = TRY(make_box<Job>(moved(line), text, directory));
        TRY(job->start());
        table[slot] = moved(job);
        return slot + 1;
    }
    return Error{Errc::over_limit, "there are {} jobs already", max_jobs};
}

Job* jobs::find(u64 number) {
    return number >= 1 && number <= max_jobs ? table[number - 1].get() : nullptr;
}

Result<void> jobs::report(usize number, Output& out) {
    Job* job = find(number);
    if (job == nullptr)
        return {};
    const bool said_everything = job->finished();
    TRY(job->pass_output(out));
    if (said_everything) {
        out.start_line();
        print(out, "[{}] ", number);
        job->describe(out);
        if (job->failed() && !job->killed())
            out.mark("job failed");
        table[number - 1] = {};
    }
    return {};
}

} // namespace shell
