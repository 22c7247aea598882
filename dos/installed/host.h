// The Computer in which one driver file lives, and the task that carries requests into it.
//
// A driver is not re-entrant, so one call runs at a time. One that goes wrong ends them all: every
// request completes, and the file's devices leave the system.
#pragma once

#include "dos/computer.h"

namespace dos {

class Link;

class Host final : public Shared {
public:
    static constexpr Milliseconds patience = 5000; // for one call

    // Above 640 KiB, so that all below is the driver's.
    static constexpr FarPointer packet = far(driver_workspace, 0);
    static constexpr FarPointer command_line = packet + 0x100;
    static constexpr u32 max_line = 500;
    static constexpr FarPointer buffer = far(0xE000, 0); // 64 KiB

    // A call that asks for a key may wait for it, if it is `for_a_person`.
    enum class Wait : u8 { briefly, for_a_person };

    Host();
    ~Host() override;
    Result<void> power_on(StringView name, StringView directory);
    Computer& pc() { return *pc_; }

    // Calls strategy and then interrupt. After an Error other than Ctrl-C the driver is dropped.
    Result<void> call(FarPointer header, AnyRequest& request, Wait wait = Wait::briefly);

    Result<void> add(Link& link);
    Result<void> start_task();
    // Also at interrupt time. The first cause is kept.
    void drop(const Error& cause);
    bool is_dropped() const { return !cause_.empty(); }
    // Its text outlasts the Host, until the next such Error is made.
    Error why_dropped() const;

    // What Device's functions of these names do.
    void interrupt(Link& link);
    void withdraw(Link& link, RequestHeader& request);

    // The newest driver that has a handler for a software interrupt, or null.
    static Host* with_handler(u8 number);
    // Runs that handler with the caller's registers. Memory is not shared.
    Result<void> forward(u8 number, Cpu& caller);

private:
    struct Member {
        Ref<Device> device;
        Link* link = nullptr;
    };

    template <class Work>
    Result<void> run(Wait wait, Work work);
    void on_deadline();
    void serve();
    void serve_one(Link& link);
    void wait_for_work();

    Box<Computer> pc_;
    Text<24> name_;
    Text<180> cause_;
    Vector<Member> members_;
    Ref<Host> self_; // while the task runs
    Host* next_;

    tasks::Id task_ = 0;
    tasks::Id runner_ = 0; // the task that is in the driver now
    RequestHeader* active_ = nullptr;
    Wait wait_ = Wait::briefly;
    Timer watchdog_{::call<&Host::on_deadline>, this};
};

} // namespace dos
