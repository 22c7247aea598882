// Finding out what is attached to a channel. This alone polls: it runs once, at boot, in a task.
#pragma once

#include "drivers/ide/registers.h"
#include "kernel/lib/text.h"

namespace ide {

// How a drive says that it is ready for the packet (IDENTIFY PACKET DEVICE, word 0, bits 6-5).
enum class DrqType : u8 {
    slow,      // sets DRQ within 3 ms
    interrupt, // sets DRQ and interrupts, within 10 ms
    fast,      // sets DRQ within 50 us
};

struct Identity {
    enum class Kind : u8 { nothing, cd, other_packet_device, disk, unresponsive };

    Kind kind = Kind::nothing;
    Text<40> model;
    bool can_dma = false;
    DrqType drq_type = DrqType::slow;
    u8 packet_size = 12;

    // A disk's.
    u64 sectors = 0; // 0 if it has no LBA, or its sectors are not of 512 bytes
    bool has_lba48 = false;
    bool has_cache_to_flush = false;
    u8 max_multiple = 0; // sectors in a block of READ MULTIPLE
};

// Takes about 10 s at worst, if a drive stays busy, and leaves the channel's interrupts enabled.
void probe(Registers& registers, Identity& master, Identity& slave);

} // namespace ide
