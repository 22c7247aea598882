#include "kernel/task.h"

#include "kernel/address.h"
#include "kernel/cpu.h"
#include "kernel/idle.h"
#include "kernel/memory.h"
#include "kernel/paging.h"
#include "kernel/trace.h"

extern "C" void switch_stacks(u32* save, u32 resume);

namespace tasks {

namespace {

// Unmapped pages below each stack. The build refuses a function whose frame could span them.
constexpr usize guard_pages = 7;
constexpr usize stack_pages = guard_pages + stack_size / memory::page_size;

struct Task : Summary {
    u8* guard = nullptr; // the stack follows it
    u32 stack_pointer = 0;
    void (*entry)(void*) = nullptr;
    void* argument = nullptr;
    const void* sleeping_on = nullptr;
    bool cancelled = false;
};

// What switch_stacks pops, the first time that it enters a task.
struct FirstFrame {
    u32 edi, esi, ebx, ebp;
    void (*start)();
    u32 return_address;
};

// Interrupt handlers change `state`, so the table is touched only with interrupts off.
Task table[max_tasks];
usize slots_used = 0; // no task stands in a later slot
Task* running = nullptr;
u32 scheduler_stack = 0;
Id last_id = 0;
Milliseconds turn_began = 0;

Span<Task> all() {
    return {table, slots_used};
}

void return_to_scheduler(State state) {
    CHECK(running != nullptr && !cpu::interrupts_enabled());
    running->state = state;
    switch_stacks(&running->stack_pointer, scheduler_stack);
}

void start_task() {
    cpu::enable_interrupts();
    running->entry(running->argument);
    cpu::disable_interrupts();
    return_to_scheduler(State::finished);
}

void make_runnable(void* sleeper) {
    Task& task = *static_cast<Task*>(sleeper);
    if (task.state == State::sleeping) {
        task.state = State::runnable;
        trace::record(trace::Point::wake, address_of(task.sleeping_on), task.id);
    }
}

void give_turn(Task& task) {
    running = &task;
    turn_began = timers::now();
    switch_stacks(&scheduler_stack, task.stack_pointer);
    running = nullptr;
    // A task cannot free the stack that it stands on.
    if (task.state == State::finished) {
        paging::set_present(task.guard, guard_pages, true);
        memory::free_pages(task.guard, stack_pages);
        task = {};
    }
}

} // namespace

Result<Id> spawn(StringView name, void (*entry)(void*), void* argument) {
    const InterruptLock lock;
    usize slot = 0;
    while (slot < max_tasks && table[slot].state != State::unused)
        slot++;
    if (slot == max_tasks)
        return Error{Errc::over_limit, "too many tasks (the limit is {})", max_tasks};
    auto* guard = static_cast<u8*>(memory::allocate_pages(stack_pages));
    if (guard == nullptr)
        return out_of_memory;
    paging::set_present(guard, guard_pages, false);

    auto* frame = reinterpret_cast<FirstFrame*>(guard + stack_pages * memory::page_size) - 1;
    *frame = {0, 0, 0, 0, start_task, 0};
    table[slot] = {{++last_id, State::runnable, name}, guard, address_of(frame), entry, argument};
    slots_used = max(slots_used, slot + 1);
    return last_id;
}

void run() {
    cpu::disable_interrupts();
    while (true) {
        bool all_asleep = true;
        for (Task& task : all()) {
            if (task.state == State::runnable) {
                all_asleep = false;
                give_turn(task);
            }
        }
        if (all_asleep)
            idle::wait();
    }
}

Id current() {
    return running != nullptr ? running->id : 0;
}

Summary summary(usize slot) {
    const InterruptLock lock;
    return static_cast<const Summary&>(Span(table, max_tasks)[slot]);
}

bool is_stack_guard(u32 address) {
    return running != nullptr &&
           address - address_of(running->guard) < guard_pages * memory::page_size;
}

bool sleep_on(const void* key, Milliseconds deadline) {
    Timer alarm(make_runnable, running);
    if (deadline != no_deadline)
        alarm.start(deadline - min(deadline, timers::now()));
    trace::record(trace::Point::sleep, address_of(key));
    running->sleeping_on = key;
    return_to_scheduler(State::sleeping);
    return timers::now() < deadline;
}

void wake(const void* key) {
    const InterruptLock lock;
    for (Task& task : all())
        if (task.sleeping_on == key)
            make_runnable(&task);
}

Result<void> sleep_for(Milliseconds duration) {
    const InterruptLock lock;
    const Milliseconds deadline = timers::now() + duration;
    while (!cancelled() && sleep_on(&deadline, deadline)) {
    }
    return checkpoint();
}

void yield() {
    const InterruptLock lock;
    return_to_scheduler(State::runnable);
}

void cancel(Id task) {
    const InterruptLock lock;
    for (Task& candidate : all()) {
        if (candidate.id == task && task != 0) {
            candidate.cancelled = true;
            make_runnable(&candidate);
        }
    }
}

bool cancelled() {
    return running->cancelled;
}

void clear_cancel() {
    running->cancelled = false;
}

Result<void> checkpoint() {
    if (timers::now() != turn_began)
        yield();
    if (cancelled())
        return cancelled_error;
    return {};
}

} // namespace tasks
