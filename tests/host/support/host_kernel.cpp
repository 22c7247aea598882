#include "tests/host/support/host_kernel.h"

#include "kernel/address.h"
#include "kernel/cpu.h"
#include "kernel/pit.h"
#include "kernel/task.h"

#include <cstdint>
#include <unordered_map>

std::function<void()> host::run_machine;

namespace {

bool interrupts_on = true;
bool cancel_requested = false;
const void* sleeping_on = nullptr;
std::function<void()> interrupter;

// A 32-bit address is a window number and the pointer's low bits, so alignment and 64 KiB
// boundaries carry over. Windows are reused in turn, long after their requests have ended.
constexpr unsigned window_bits = 20;
constexpr u32 window_count = 1U << (32 - window_bits);
constexpr uintptr_t offset_mask = (1U << window_bits) - 1;
uintptr_t window_bases[window_count];

u32 window_for(uintptr_t base) {
    static std::unordered_map<uintptr_t, u32> windows;
    static u32 newest = 0;
    if (auto known = windows.find(base); known != windows.end())
        return known->second;
    newest = newest % (window_count - 1) + 1; // window 0 is kept for the null pointer
    windows.erase(window_bases[newest]);
    window_bases[newest] = base;
    return windows[base] = newest;
}

} // namespace

host::Interrupter::Interrupter(std::function<void()> handler) {
    interrupter = moved(handler);
}

host::Interrupter::~Interrupter() {
    interrupter = nullptr;
}

void host::allow_interrupt() {
    if (!interrupts_on || !interrupter)
        return;
    interrupts_on = false;
    interrupter();
    CHECK(!interrupts_on && "an interrupt handler must leave interrupts off");
    interrupts_on = true;
}

void host::race(const std::function<void()>& action, const std::function<void()>& handler,
                const std::function<void()>& check) {
    for (int chosen = 0;; chosen++) {
        int moments = 0;
        {
            const Interrupter once([&] {
                if (moments++ == chosen)
                    handler();
            });
            action();
        }
        if (moments <= chosen)
            return;
        check();
    }
}

u32 address_of(const void* pointer) {
    const auto bits = reinterpret_cast<uintptr_t>(pointer);
    return bits == 0 ? 0 : window_for(bits & ~offset_mask) << window_bits | (bits & offset_mask);
}

void* pointer_at(u32 address) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<void*>(window_bases[address >> window_bits] | (address & offset_mask));
}

bool cpu::interrupts_enabled() {
    return interrupts_on;
}

void cpu::enable_interrupts() {
    interrupts_on = true;
    host::allow_interrupt();
}

void cpu::disable_interrupts() {
    host::allow_interrupt();
    interrupts_on = false;
}

u64 pit::microseconds() {
    return timers::now() * 1000;
}

namespace tasks {

Id current() {
    return 1;
}

bool sleep_on(const void* key, Milliseconds deadline) {
    CHECK(!interrupts_on && "sleep_on() must be called with interrupts off");
    const Milliseconds hung = timers::now() + 3'600'000;
    sleeping_on = key;
    while (sleeping_on != nullptr && timers::now() < deadline) {
        CHECK(timers::now() < hung && "the task has slept for an hour, and nothing woke it");
        host::run_machine ? host::run_machine() : timers::tick();
    }
    sleeping_on = nullptr;
    return timers::now() < deadline;
}

void wake(const void* key) {
    if (key == sleeping_on)
        sleeping_on = nullptr;
}

Result<void> sleep_for(Milliseconds duration) {
    const InterruptLock lock;
    const Milliseconds deadline = timers::now() + duration;
    while (!cancelled() && sleep_on(&deadline, deadline)) {
    }
    return checkpoint();
}

void yield() {}

void cancel(Id /*task*/) {
    cancel_requested = true;
    sleeping_on = nullptr;
}

bool cancelled() {
    return cancel_requested;
}

void clear_cancel() {
    cancel_requested = false;
}

Result<void> checkpoint() {
    if (cancel_requested)
        return cancelled_error;
    return {};
}

} // namespace tasks
