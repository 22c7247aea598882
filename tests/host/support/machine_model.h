// A simulated PC: a clock, the PIT's tick, edge-triggered IRQ lines and IDE channels behind Ports.
// While one exists, it runs whenever the test's task sleeps.
#pragma once

#include "kernel/ports.h"
#include "kernel/timer.h"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace model {

using Nanoseconds = u64;
inline constexpr Nanoseconds microsecond = 1000;
inline constexpr Nanoseconds millisecond = 1000 * microsecond;
inline constexpr Nanoseconds second = 1000 * millisecond;
inline constexpr Nanoseconds never = ~Nanoseconds{0};

class Channel;

class Machine final : public Ports, Pinned {
public:
    Machine();
    ~Machine();

    Channel& add_channel(u16 base, u16 control, u16 bus_master);
    // Delivers one interrupt, or else lets time pass until something happens.
    void step();
    void run_for(Nanoseconds duration);

    // Something that the standards forbid the host to do. A test must end with none.
    void violation(const std::string& what);
    std::vector<std::string> violations;

    Nanoseconds now = 0;
    u64 accesses = 0;          // not counting the data port
    u64 longest_interrupt = 0; // in such accesses
    std::function<bool(ConstBytes)> may_dma_into;

    u8 in8(u16 port) override;
    u16 in16(u16 port) override;
    u32 in32(u16 port) override;
    void out8(u16 port, u8 value) override;
    void out16(u16 port, u16 value) override;
    void out32(u16 port, u32 value) override;
    void in_block(u16 port, Bytes to, bool wide) override;
    void out_block(u16 port, ConstBytes from, bool wide) override;

private:
    Channel* access(u16 port);
    Channel* access_data(u16 port, usize size, bool wide);
    bool deliver_interrupt();

    std::unique_ptr<Channel> owned_[4];
    Span<Channel*> channels_;
    Channel* slots_[4]{};
    Nanoseconds next_tick_ = timers::tick_length * millisecond;
};

} // namespace model
