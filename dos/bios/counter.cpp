#include "dos/bios/counter.h"

namespace dos::bios {

void Counter::control(u8 word, u64 now) {
    const u8 access = word >> 4 & 3;
    if (access == latch_command)
        return latch(now);
    access_ = access;
    mode_ = word >> 1 & 7;
    if (mode_ > 5) // 6 and 7 are other names for 2 and 3
        mode_ -= 4;
    writes_high_next_ = reads_high_next_ = latched_ = false;
}

void Counter::write(u8 byte, u64 now) {
    if (access_ == low_then_high && !replace(writes_high_next_, !writes_high_next_)) {
        low_byte_ = byte;
        return;
    }
    const u32 count =
        access_ == low_only ? byte : byte << 8 | (access_ == high_only ? 0 : low_byte_);
    period_ = count == 0 ? longest_period : count;
    started_ = now;
}

u8 Counter::read(u64 now) {
    if (status_ != 0)
        return replace(status_, 0);
    const u16 count = latched_ ? latch_ : value(now);
    const bool high = access_ == low_then_high ? replace(reads_high_next_, !reads_high_next_)
                                               : access_ == high_only;
    latched_ &= reads_high_next_;
    return high ? count >> 8 : count;
}

void Counter::latch(u64 now) {
    if (!replace(latched_, true))
        latch_ = value(now);
}

void Counter::latch_status(u64 now) {
    status_ = (output(now) ? 1 << 7 : 0) | access_ << 4 | mode_ << 1;
}

bool Counter::output(u64 now) const {
    const u64 elapsed = now - started_;
    if (!repeats())
        return elapsed >= period_;
    return elapsed % period_ < (mode_ == square_wave ? period_ / 2 : period_ - 1);
}

u32 Counter::take_edges(u64 now) {
    const auto edges_until = [this](u64 time) {
        const u64 periods = (max(time, started_) - started_) / period_;
        return repeats() ? periods : min<u64>(periods, 1);
    };
    return edges_until(now) - edges_until(replace(edges_taken_until_, now));
}

// A square wave counts down by twos, twice in each period.
u16 Counter::value(u64 now) const {
    const u64 elapsed = (now - started_) * (mode_ == square_wave ? 2 : 1);
    return period_ - (repeats() ? elapsed % period_ : elapsed);
}

} // namespace dos::bios
