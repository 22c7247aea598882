#include "drivers/faults.h"

#include "drivers/cdrom/mmc.h"
#include "kernel/trace.h"

void faults::spoil(const PacketClient& drive, PacketCommand& command) {
    if (&drive != bad_sector.drive || command.flow != PacketCommand::Flow::sectors ||
        command.outcome != PacketCommand::Outcome::good)
        return;
    if (bad_sector.sector - mmc::sector_of(command.packet) >= mmc::count_of(command.packet))
        return;
    trace::record(trace::Point::fault, 0, 0, StringView("the bad sector is in this read").bytes());
    command.outcome = PacketCommand::Outcome::refused;
    command.sense = {Sense::medium_error, mmc::unrecovered_read_error};
}
