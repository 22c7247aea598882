#include "drivers/ide/drive.h"

#include "kernel/log.h"

namespace ide {

Drive::Drive(Channel& channel, Position position, const Identity& identity)
    : channel_(channel), registers_(channel.registers()), position_(position), identity_(identity),
      dma_wanted_(identity.can_dma && channel.bus_master().present()) {
    channel.attach(position, *this);
}

Result<void> Drive::choose_dma(bool wanted) {
    if (wanted && !channel_.bus_master().present())
        return Error{Errc::unsupported, "this channel has no DMA bus master"};
    if (wanted && !identity_.can_dma)
        return Error{Errc::unsupported, "this drive cannot do DMA"};
    dma_wanted_ = wanted;
    return {};
}

void Drive::describe_drive(Writer& out) const {
    const ChannelAddress& address = registers_.address();
    print(out, "{}, {} {} ({:X}h, IRQ {}), {}", identity_.model, address.name, name_of(position_),
          address.base, address.irq, dma_wanted_ ? "DMA" : "PIO");
}

Status Drive::look_briefly() {
    constexpr int quick_looks = 100; // about 50 us, which is all that a fast drive may take
    Status status = registers_.peek_status();
    for (int look = 1; status.busy() && look < quick_looks; look++)
        status = registers_.peek_status();
    return status;
}

void Drive::keep_waiting(bool was_polling) {
    if (!was_polling)
        channel_.note_stray_interrupt();
    // If this interrupt was merely early, no other will come.
    polling_ = true;
    channel_.poll_soon();
}

bool Drive::stop_dma() {
    const BusMaster::Ending ending = channel_.bus_master().stop();
    if (ending == BusMaster::Ending::bus_error)
        stop_using_dma("a bus error");
    return ending == BusMaster::Ending::complete;
}

void Drive::note_dma_time_out() {
    // One stall of a DMA that has worked is more likely the drive's doing. A hurried one is ours.
    if (!channel_.hurried() && !replace(dma_has_worked_, false))
        stop_using_dma("a time-out");
}

void Drive::stop_using_dma(const char* reason) {
    if (!replace(dma_wanted_, false))
        return;
    kernel_log::note("{} {}: DMA failed with {}; using PIO from now on", registers_.address().name,
                     name_of(position_), reason);
}

} // namespace ide
