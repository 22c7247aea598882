// Tasks: kernel threads that take turns. A task runs until it sleeps or yields, so between those
// points it has every shared structure to itself, except what interrupt handlers touch.
#pragma once

#include "kernel/lib/text.h"
#include "kernel/timer.h"

namespace tasks {

using Id = u32; // never reused
inline constexpr usize max_tasks = 32;
inline constexpr usize stack_size = 64 * KiB;
inline constexpr Milliseconds no_deadline = ~Milliseconds{0};

enum class State : u8 { unused, runnable, sleeping, finished };

struct Summary {
    Id id = 0;
    State state = State::unused;
    Text<24> name;
};

Result<Id> spawn(StringView name, void (*entry)(void* argument), void* argument);
// Leaves the boot stack to the scheduler, which halts the CPU whenever no task can run.
[[noreturn]] void run();
Id current(); // 0 outside any task
Summary summary(usize slot);
bool is_stack_guard(u32 address);

// Sleeps until wake(key), a cancel, or the time `deadline`; false means the deadline has passed.
// Call it with interrupts off, in a loop that tests the condition, so no wake-up can slip between.
bool sleep_on(const void* key, Milliseconds deadline = no_deadline);
void wake(const void* key); // also from interrupt handlers
Result<void> sleep_for(Milliseconds duration);
void yield();

// Asks a task to stop. It finds out at its next checkpoint, and unwinds with an Error.
void cancel(Id task); // also from interrupt handlers
bool cancelled();
void clear_cancel();
// Every long loop calls this: it gives others a turn once a tick, and fails after a cancel.
Result<void> checkpoint();

inline constexpr Error cancelled_error{Errc::cancelled, "cancelled"};

} // namespace tasks
