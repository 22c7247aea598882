// Sound on its way from a task to the mixer: a ring of blocks, and how they are to be heard.
// The mixer works at interrupt time, so touch a Stream only with interrupts off.
#pragma once

#include "drivers/sound/card.h"
#include "kernel/lib/span.h"

namespace sound {

inline constexpr u8 full_volume = 0xFF;

// What one loudspeaker gets.
struct Route {
    u8 inputs; // bit 0 is the stream's left channel and bit 1 its right; both give their mean
    u8 volume;
};

struct Stream {
    Span<Block> ring;
    // Counts of blocks: heard <= mixed <= written <= heard + ring.size().
    u32 written = 0;
    u32 mixed = 0;
    u32 heard = 0;
    bool paused = false;
    Route routes[channels] = {{0b01, full_volume}, {0b10, full_volume}};

    // The mixer's own.
    u32 in_slots = 0; // a bit for each of its blocks that holds one of ours
    Stream* next = nullptr;
};

} // namespace sound
