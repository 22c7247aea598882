// The PCM output of an Intel ICH AC'97 controller. It walks a ring of buffer descriptors by bus
// mastering, and halts after the last valid one, so it can never play a block twice.
#pragma once

#include "drivers/pci.h"
#include "drivers/sound/card.h"
#include "kernel/lib/result.h"

namespace sound {

// Looks for a card, and gives it to the mixer. What it finds goes into the log.
void initialize();

class Ac97 final : public Card, Pinned {
public:
    Ac97(Ports& ports, const pci::AudioController& found) : ports_(ports), found_(found) {}

    Result<void> set_up_codec();
    void acknowledge_interrupt();

    void queue(const Block& block) override;
    usize unplayed() override;
    void stop() override;

private:
    static constexpr usize ring_size = 32;

    struct Descriptor {
        Le32 address;
        Le16 samples;
        Le16 flags;
    };

    Ports& ports_;
    pci::AudioController found_;
    alignas(8) Descriptor ring_[ring_size]{};
    u8 last_valid_ = 0;
    bool running_ = false;
};

} // namespace sound
