// Adds streams together and keeps the card's queue topped up, at interrupt time, so that a busy
// task cannot cause a gap. Without a working card, the clock takes the blocks at the same pace.
#pragma once

#include "drivers/sound/stream.h"
#include "kernel/timer.h"

namespace sound {

inline constexpr u32 full_scale = 32768;

struct Levels {
    u32 peak[channels] = {}; // up to full_scale
};

class Mixer : Pinned {
public:
    // Blocks in the card's queue: 80 ms, which is also how long a pause or a new volume takes.
    static constexpr usize depth = 6;
    static constexpr Milliseconds card_patience = 1000;
    // The card is left on for this long after the last block, or QEMU would cut the sound short.
    static constexpr Milliseconds run_out = 200;

    void use_card(Card& card) { card_ = &card; }
    bool has_card() const { return card_ != nullptr; }

    // tasks::wake(&stream) follows each block that has been heard.
    void add(Stream& stream);
    void remove(Stream& stream);
    // Call it when the card has played a block, and when a stream has more to give.
    void service();
    // Of the block being heard.
    Levels levels() const;

private:
    bool on_card() const { return card_ != nullptr && !card_stalled_; }
    u32 due_by_clock() const;
    void retire_block();
    bool mix_block();
    void on_timer();

    Card* card_ = nullptr;
    bool card_stalled_ = false; // it gets another chance after the next silence
    Stream* streams_ = nullptr;
    Block slots_[depth]{};
    Levels levels_[depth];
    usize oldest_ = 0; // the slot being heard
    usize queued_ = 0;
    Milliseconds clock_start_ = 0;
    u32 played_since_start_ = 0;
    Timer timer_{call<&Mixer::on_timer>, this};
};

extern Mixer mixer;

} // namespace sound
