// What the mixer needs of a sound card: a queue of blocks, played in order.
#pragma once

#include "kernel/lib/endian.h"

namespace sound {

inline constexpr u32 sample_rate = 44100;
inline constexpr u32 blocks_per_second = 75;
inline constexpr usize channels = 2; // left, then right

// One audio sector of a CD: signed 16-bit samples.
struct Block {
    Le16 samples[sample_rate / blocks_per_second][channels];
};
static_assert(sizeof(Block) == 2352);

// Called with interrupts off. A card that runs out of blocks plays silence.
class Card {
public:
    // The block must stay where it is until it has been played.
    virtual void queue(const Block& block) = 0;
    // How many of the queued blocks have not been played to their end.
    virtual usize unplayed() = 0;
    // Forgets the queue, and raises no interrupt until there is a new one.
    virtual void stop() = 0;

protected:
    ~Card() = default;
};

} // namespace sound
