// What the driver remembers about its drive between requests.
#pragma once

#include "drivers/cdrom/control_blocks.h"
#include "drivers/packet.h"

namespace cdrom {

struct DriveState {
    // Found by trying, since the emulators claim audio commands that they do not have.
    struct Abilities {
        bool known = false;
        u32 bits = 0; // of DeviceStatus
    };

    // MSCDEX's model of playing. STOP pauses; a second STOP forgets.
    struct Audio {
        bool playing = false;
        bool paused = false;
        Msf start, end;
    };

    // READ LONG PREFETCH queues this request of the driver's own.
    struct Prefetch {
        static constexpr u16 max_sectors = 32; // all that one real-mode transfer can hold
        bool started = false;
        u32 disc_changes = 0;
        ReadLong request;
        alignas(4) u8 sectors[max_sectors * raw_sector_size];
    };

    // The reply to the last control string, which IOCTL INPUT 05h hands out.
    struct ControlReply {
        usize limit = 0;
        usize size = 0;
        usize taken = 0;
        u8 bytes[1024];
    };

    struct Statistics {
        void count(PacketCommand::Outcome outcome) { by_outcome[static_cast<u8>(outcome)]++; }
        u32 of(PacketCommand::Outcome outcome) const {
            return by_outcome[static_cast<u8>(outcome)];
        }
        u32 by_outcome[4]{};
    };

    u32 head = 0; // where we last sent it
    u32 users = 0;
    bool locked = false;
    bool lock_lost = false; // in a reset
    bool ejected = false;   // by us; Bochs never reports an open tray
    u32 status_bits = 0;    // gathered over the packets of one status request
    Abilities abilities;
    Audio audio;
    Statistics statistics;
    ControlReply control_reply;
    Prefetch prefetch;
};

} // namespace cdrom
