// Puts a Unit behind the packet transport. A task of its own runs the commands, since they arrive
// with interrupts off and reading an image sleeps.
#pragma once

#include "drivers/virtual_cd/unit.h"
#include "kernel/task.h"

namespace virtual_cd {

class Drive final : public Shared, public PacketTransport {
public:
    // `source` says what is in it, and is safe to print.
    Drive(Ref<Disc> disc, StringView source);
    ~Drive() override; // sleeps until the task has gone

    Result<void> start(StringView task_name);
    // Ends any command and play, and lets go of the disc. Whoever still holds the drive finds it
    // empty. Sleeps.
    void unplug();

    void submit(PacketCommand& command) override;
    void hurry() override;
    void describe(Writer& out) const override;

private:
    void run();
    void run_command();

    Unit unit_;
    Text<200> source_;
    // These are shared with interrupt handlers.
    tasks::Id task_ = 0;
    PacketCommand* command_ = nullptr;
    bool unplugging_ = false;
    bool quitting_ = false;
    Timer deadline_{call<&Drive::hurry>, this};
};

} // namespace virtual_cd
