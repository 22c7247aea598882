// What a disk and a CD drive have in common: a seat on a channel, and the choice of DMA or PIO.
#pragma once

#include "drivers/ide/channel.h"
#include "drivers/ide/probe.h"

namespace ide {

class Drive : protected ChannelUser, Pinned {
public:
    bool uses_dma() const { return dma_wanted_; }

protected:
    Drive(Channel& channel, Position position, const Identity& identity);
    ~Drive() = default;

    Result<void> choose_dma(bool wanted);
    void describe_drive(Writer& out) const;

    // Waits a moment for a drive that will not interrupt when it is ready for data.
    Status look_briefly();
    // For advance(), when the drive is not ready after all.
    void keep_waiting(bool was_polling);

    // Stops the bus master. True if it has moved the whole buffer.
    bool stop_dma();
    void note_dma_time_out();
    void stop_using_dma(const char* reason);

    Channel& channel_;
    Registers& registers_;
    const Position position_;
    const Identity identity_;
    bool dma_wanted_;
    bool dma_has_worked_ = false;
    bool polling_ = false;
};

} // namespace ide
