// Commands about background jobs.
#include "shell/jobs.h"

namespace shell {
namespace {

// Calls action(number) for the jobs that the arguments name, or for all of them.
template <class Action>
Result<void> for_each_job(Context& context, Action action) {
    if (context.in_background)
        return Error{Errc::invalid_argument, "a background job cannot manage jobs"};
    for (usize i = 0; i < context.arguments.size(); i++) {
        const u64 number = TRY(context.number(i, 0));
        if (jobs::find(number) == nullptr)
            context.report(context.arguments[i], {Errc::not_found, "no such job"});
        else
            TRY(action(number));
    }
    for (usize number = 1; number <= jobs::max_jobs && context.arguments.empty(); number++)
        if (jobs::find(number) != nullptr)
            TRY(action(number));
    return {};
}

Result<void> wait_for(usize number, Output& out) {
    while (Job* job = jobs::find(number)) {
        TRY(job->wait_for_news());
        TRY(jobs::report(number, out));
    }
    return {};
}

Result<void> list(Context& context) {
    return for_each_job(context, [&](usize number) -> Result<void> {
        const Job& job = *jobs::find(number);
        if (job.finished())
            return jobs::report(number, context.out);
        print(context.out, "[{}] ", number);
        job.describe(context.out);
        return {};
    });
}

Result<void> wait(Context& context) {
    return for_each_job(context, [&](usize number) { return wait_for(number, context.out); });
}

Result<void> kill(Context& context) {
    return for_each_job(context, [&](usize number) {
        jobs::find(number)->kill();
        return wait_for(number, context.out);
    });
}

constexpr Command commands[] = {
    {"jobs", "", "list the background jobs", list, 0, 0,
     "End a command with & to make it a job. Its output is held until the next prompt.\n"},
    {"wait", "[JOB...]", "wait for jobs, and show their output", wait, 0, any_number,
     "Ctrl-C ends the wait, and leaves the job running.\n"},
    {"kill", "JOB...", "cancel jobs, and drop their output", kill, 1, any_number},
};
const Family family{"Jobs", commands};

} // namespace
} // namespace shell
