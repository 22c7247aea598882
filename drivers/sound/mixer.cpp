#include "drivers/sound/mixer.h"

#include "kernel/cpu.h"
#include "kernel/log.h"
#include "kernel/task.h"

namespace sound {

Mixer mixer;

namespace {

constexpr i32 lowest_sample = -i32{full_scale};
constexpr i32 highest_sample = full_scale - 1;
constexpr Milliseconds second = 1000;

i32 value_of(Le16 sample) {
    return static_cast<i16>(sample);
}

i32 routed(const Le16 (&frame)[channels], Route route) {
    const bool left = (route.inputs & 0b01) != 0;
    const bool right = (route.inputs & 0b10) != 0;
    const i32 sum = (left ? value_of(frame[0]) : 0) + (right ? value_of(frame[1]) : 0);
    return (left && right ? sum / 2 : sum) * route.volume / full_volume;
}

void add_block(Block& sum, const Block& block, const Route (&routes)[channels]) {
    for (usize frame = 0; frame < Span(block.samples).size(); frame++) {
        for (usize side = 0; side < channels; side++) {
            Le16& sample = sum.samples[frame][side];
            const i32 total = value_of(sample) + routed(block.samples[frame], routes[side]);
            sample = static_cast<u16>(min(max(total, lowest_sample), highest_sample));
        }
    }
}

Levels levels_of(const Block& block) {
    Levels levels;
    for (const auto& frame : block.samples) {
        for (usize side = 0; side < channels; side++) {
            const i32 value = value_of(frame[side]);
            levels.peak[side] = max<u32>(levels.peak[side], max(value, -value));
        }
    }
    return levels;
}

} // namespace

void Mixer::add(Stream& stream) {
    const InterruptLock lock;
    stream.in_slots = 0;
    stream.next = replace(streams_, &stream);
}

void Mixer::remove(Stream& stream) {
    const InterruptLock lock;
    for (Stream** place = &streams_; *place != nullptr; place = &(*place)->next) {
        if (*place == &stream) {
            *place = stream.next;
            return;
        }
    }
}

void Mixer::service() {
    const InterruptLock lock;
    const bool starting = queued_ == 0;
    usize played = 0;
    if (starting) {
        clock_start_ = timers::now();
        played_since_start_ = 0;
    } else {
        played = on_card() ? queued_ - min(queued_, card_->unplayed())
                           : min<usize>(queued_, due_by_clock());
    }
    for (usize i = 0; i < played; i++)
        retire_block();
    while (queued_ < depth && mix_block()) {
    }

    if (queued_ == 0) {
        card_stalled_ = false;
        if (!starting)
            timer_.start(run_out);
    } else if (!on_card()) {
        timer_.start(0);
    } else if (starting || played > 0) {
        timer_.start(card_patience);
    }
}

Levels Mixer::levels() const {
    const InterruptLock lock;
    return queued_ > 0 ? levels_[oldest_] : Levels{};
}

u32 Mixer::due_by_clock() const {
    return (timers::now() - clock_start_) * blocks_per_second / second - played_since_start_;
}

void Mixer::retire_block() {
    const u32 slot_bit = 1U << oldest_;
    for (Stream* stream = streams_; stream != nullptr; stream = stream->next) {
        if ((stream->in_slots & slot_bit) != 0) {
            stream->in_slots &= ~slot_bit;
            stream->heard++;
            tasks::wake(stream);
        }
    }
    oldest_ = (oldest_ + 1) % depth;
    queued_--;
    played_since_start_++;
}

// False if no stream has anything to give.
bool Mixer::mix_block() {
    const usize slot = (oldest_ + queued_) % depth;
    Block& sum = slots_[slot];
    bool any = false;
    for (Stream* stream = streams_; stream != nullptr; stream = stream->next) {
        if (stream->paused || stream->mixed == stream->written)
            continue;
        if (!replace(any, true))
            fill_bytes(bytes_of(sum), 0);
        add_block(sum, stream->ring[stream->mixed++ % stream->ring.size()], stream->routes);
        stream->in_slots |= 1U << slot;
    }
    if (!any)
        return false;
    levels_[slot] = levels_of(sum);
    queued_++;
    if (on_card())
        card_->queue(sum);
    return true;
}

void Mixer::on_timer() {
    if (on_card() && queued_ == 0)
        return card_->stop();
    if (on_card()) {
        kernel_log::note("The sound card has stopped; playing on in silence.");
        card_->stop();
        card_stalled_ = true;
        clock_start_ = timers::now();
        played_since_start_ = 0;
    }
    service();
}

} // namespace sound
