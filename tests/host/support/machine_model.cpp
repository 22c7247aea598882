#include "tests/host/support/machine_model.h"

#include "kernel/cpu.h"
#include "tests/host/support/channel_model.h"
#include "tests/host/support/host_kernel.h"

namespace model {

namespace {

constexpr Nanoseconds cycle_time = 120; // PIO mode 4

} // namespace

Machine::Machine() {
    host::run_machine = [this] { step(); };
}

Machine::~Machine() {
    host::run_machine = nullptr;
}

Channel& Machine::add_channel(u16 base, u16 control, u16 bus_master) {
    const usize index = channels_.size();
    channels_ = Span<Channel*>(slots_).first(index + 1);
    owned_[index] = std::make_unique<Channel>(*this, base, control, bus_master);
    return *(slots_[index] = owned_[index].get());
}

void Machine::step() {
    const InterruptLock lock;
    Nanoseconds next = next_tick_;
    for (Channel* channel : channels_)
        next = min(next, channel->catch_up());
    const u64 before = accesses;
    if (deliver_interrupt())
        longest_interrupt = max(longest_interrupt, accesses - before);
    else
        now = max(now, next);
}

bool Machine::deliver_interrupt() {
    if (now >= next_tick_) {
        next_tick_ += timers::tick_length * millisecond;
        timers::tick();
        return true;
    }
    for (Channel* channel : channels_)
        if (channel->deliver_interrupt())
            return true;
    return false;
}

void Machine::run_for(Nanoseconds duration) {
    for (const Nanoseconds end = now + duration; now < end;)
        step();
}

void Machine::violation(const std::string& what) {
    constexpr usize enough = 10;
    if (violations.size() < enough)
        violations.push_back(what + " at " + std::to_string(now / microsecond) + " us");
}

Channel* Machine::access(u16 port) {
    now += cycle_time;
    accesses++;
    for (Channel* channel : channels_) {
        if (channel->decodes(port)) {
            channel->catch_up();
            return channel;
        }
    }
    return nullptr;
}

Channel* Machine::access_data(u16 port, usize size, bool wide) {
    Channel* channel = access(port);
    accesses--;
    if (channel == nullptr || port != channel->base || size % 2 != 0) {
        violation("a block transfer that is not whole words through a data port");
        return nullptr;
    }
    if (wide && !channel->bus_master.present())
        violation("a 32-bit access to an ISA channel");
    now += size / 2 * cycle_time;
    return channel;
}

u8 Machine::in8(u16 port) {
    Channel* channel = access(port);
    return channel != nullptr ? channel->read(port) : 0xFF;
}

u16 Machine::in16(u16 port) {
    u16 word = 0xFFFF;
    in_block(port, bytes_of(word), false);
    return word;
}

u32 Machine::in32(u16 port) {
    u32 words = ~0U;
    in_block(port, bytes_of(words), true);
    return words;
}

void Machine::out8(u16 port, u8 value) {
    if (Channel* channel = access(port))
        channel->write(port, value);
}

void Machine::out16(u16 port, u16 value) {
    out_block(port, bytes_of(value), false);
}

void Machine::out32(u16 port, u32 value) {
    if (Channel* channel = access(port))
        channel->bus_master.write32(port, value);
}

void Machine::in_block(u16 port, Bytes to, bool wide) {
    if (Channel* channel = access_data(port, to.size(), wide); channel != nullptr && !to.empty())
        channel->read_data(to);
}

void Machine::out_block(u16 port, ConstBytes from, bool wide) {
    if (Channel* channel = access_data(port, from.size(), wide))
        channel->write_data(from);
}

} // namespace model
