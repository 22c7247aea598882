// The request chains, and the sleep of a task that waits for a request.
#include "kernel/cpu.h"
#include "kernel/task.h"
#include "tests/host/drivers/rig.h"

namespace {

// It is its own device, which completes a request when the test says so.
struct Chains : testing::Test, Device {
    static constexpr StatusWord done{0x0100}, read_fault{0x810B};

    Chains() : Device("TOY", ::DeviceHeader::is_character_device) {}
    void TearDown() override {
        EXPECT_TRUE(cpu::interrupts_enabled()) << "interrupts were left off";
        host::run_machine = nullptr;
        tasks::clear_cancel();
        for (RequestHeader* request : {&a, &b, &c})
            end_if_pending(*request);
    }

    void interrupt() override {
        EXPECT_FALSE(cpu::interrupts_enabled()) << "the driver was called with interrupts on";
        seen_by_driver.push_back(device_chain());
        if (ends_at_once)
            end_if_pending(a);
    }
    void withdraw(RequestHeader& request) override {
        was_withdrawn = true;
        if (withdraws_at_once)
            end(request, DeviceError::general_failure);
    }
    Error explain(DeviceError error) const override {
        return {to_error(error).code, "the driver's own words"};
    }

    void end(RequestHeader& request, RequestStatus status) {
        const InterruptLock lock;
        complete(request, status);
        EXPECT_FALSE(cpu::interrupts_enabled()) << "complete() turned interrupts on";
    }
    void end_if_pending(RequestHeader& request) {
        if (device_chain().find(name_of(&request)) != std::string::npos)
            end(request, success);
    }
    // The task is woken for nothing at first, and the request ends after a minute.
    void end_later(RequestHeader& request, RequestStatus status) {
        host::run_machine = [this, &request, status, ticks = 0]() mutable {
            timers::tick();
            if (++ticks == 5)
                tasks::wake(&request);
            if (ticks == 60'000 / timers::tick_length)
                end(request, status);
        };
    }

    char name_of(const RequestHeader* request) const {
        return request == &a ? 'a' : request == &b ? 'b' : request == &c ? 'c' : '?';
    }
    std::string chain(RequestHeader* at, Pointer32<RequestHeader> RequestHeader::*next) const {
        std::string names;
        for (; at != nullptr && names.size() < 10; at = at->*next)
            names += name_of(at);
        return names;
    }
    std::string device_chain() const {
        return chain(first_request(), &RequestHeader::next_for_device);
    }
    std::string system_chain() const {
        return chain(first_request_in_system(), &RequestHeader::next_in_system);
    }
    static StatusWord status_of(const RequestHeader& request) {
        return StatusWord{u16{request.status.word}};
    }
    static std::string cause_of(const Result<void>& result) {
        return result ? "no error" : result.error().cause;
    }

    RequestHeader a{13}, b{13}, c{13};
    std::vector<std::string> seen_by_driver; // its chain at each call of interrupt()
    bool ends_at_once = false;
    bool withdraws_at_once = true;
    bool was_withdrawn = false;
};

TEST_F(Chains, TheDriverHearsOfEachRequestOnceItIsQueued) {
    b.status = success.with(RequestStatus::done_bit);
    strategy(a);
    strategy(b);
    EXPECT_EQ(seen_by_driver, (std::vector<std::string>{"a", "ab"}));
    EXPECT_EQ(system_chain(), "ab");
    EXPECT_EQ(status_of(b), StatusWord{}) << "the status of its last use must be cleared";
    EXPECT_EQ(counts().queued, 2U);
}

TEST_F(Chains, TheDriverMayCompleteARequestBeforeStrategyReturns) {
    ends_at_once = true;
    strategy(a);
    EXPECT_EQ(status_of(a), done) << "the driver completed it inside interrupt()";
}

TEST_F(Chains, TheDriverNeverFindsARequestHalfQueued) {
    bool first = true;
    const host::Interrupter looks([&] {
        if (replace(first, false)) {
            EXPECT_EQ(device_chain() + system_chain(), "") << "it was queued with interrupts on";
        }
        EXPECT_EQ(device_chain(), system_chain()) << "an interrupt found it on only one chain";
    });
    strategy(a);
    EXPECT_EQ(device_chain(), "a");
}

TEST_F(Chains, ARequestCanLeaveFromTheMiddle) {
    for (RequestHeader* request : {&a, &b, &c})
        strategy(*request);
    end(b, DeviceError::read_fault);
    EXPECT_EQ(status_of(b), read_fault);
    EXPECT_EQ(device_chain(), "ac");
    EXPECT_EQ(system_chain(), "ac");
    end(a, success);
    EXPECT_EQ(status_of(a), done);
    EXPECT_EQ(system_chain(), "c");
    EXPECT_EQ(counts().completed, 2U) << "a request that fails is completed too";
    EXPECT_EQ(counts().failed, 1U);
}

TEST_F(Chains, AWaitOutlastsAFalseWakeUp) {
    end_later(a, success);
    const Result<void> result = call(a);
    EXPECT_EQ(status_of(a), done) << "wait() came back before the request was done";
    EXPECT_EQ(cause_of(result), "no error");
}

TEST_F(Chains, AWaitForWhatIsDoneGivesItsErrorAtOnce) {
    strategy(a);
    end(a, DeviceError::not_ready);
    host::run_machine = [] { CHECK(!"wait() slept though the request was done"); };
    const Result<void> result = wait(a);
    EXPECT_EQ(cause_of(result), "the driver's own words") << "the error comes from explain()";
    EXPECT_EQ(result.error().code, Errc::not_ready);
}

TEST_F(Chains, AWaitLosesNoWakeUpWheneverItComes) {
    host::run_machine = [this] {
        CHECK(!a.status.done() && "a lost wake-up: DONE came between wait()'s test and its sleep");
        end(a, success);
    };
    host::race([&] { EXPECT_EQ(cause_of(call(a)), "no error"); }, [&] { end_if_pending(a); },
               [&] { EXPECT_EQ(status_of(a), done); });
}

TEST_F(Chains, ACancelWithdrawsTheRequestWheneverItComes) {
    host::run_machine = [] {
        CHECK(!tasks::cancelled() && "wait() slept on after Ctrl-C, and did not call cancel()");
        tasks::cancel(tasks::current());
    };
    const auto is_cancelled = [&] {
        tasks::clear_cancel();
        EXPECT_EQ(cause_of(call(a)), tasks::cancelled_error.cause);
        EXPECT_TRUE(a.status.done()) << "wait() came back while the driver had the request";
    };
    host::race(
        is_cancelled, [] { tasks::cancel(tasks::current()); }, [] {});
}

TEST_F(Chains, ACancelWaitsForASlowDriverAndKeepsItsSuccess) {
    withdraws_at_once = false;
    end_later(a, success);
    tasks::cancel(tasks::current());
    const Result<void> result = call(a);
    EXPECT_TRUE(was_withdrawn) << "wait() did not call cancel()";
    EXPECT_EQ(status_of(a), done) << "wait() came back while the driver had the request";
    EXPECT_EQ(cause_of(result), "no error") << "it succeeded, in spite of Ctrl-C";
}

} // namespace
