// Keeps other tasks out of work that sleeps half-way, such as mounting a disc.
#pragma once

#include "kernel/cpu.h"
#include "kernel/task.h"

class Mutex : Pinned {
public:
    // The wait is bounded, because whatever the holder waits for has a deadline.
    class [[nodiscard]] Hold : Pinned {
    public:
        explicit Hold(Mutex& mutex) : mutex_(mutex) {
            const InterruptLock lock;
            while (mutex_.held_)
                tasks::sleep_on(&mutex_);
            mutex_.held_ = true;
        }
        ~Hold() {
            mutex_.held_ = false;
            tasks::wake(&mutex_);
        }

    private:
        Mutex& mutex_;
    };

private:
    bool held_ = false;
};
