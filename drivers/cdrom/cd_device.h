// What a file system knows of a CD drive: a Device that takes CD-ROM requests.
#pragma once

#include "drivers/cdrom/control_blocks.h"
#include "drivers/device.h"
#include "drivers/packet.h"

namespace cdrom {

class CdDevice : public Device {
public:
    explicit CdDevice(StringView device_name)
        : Device(device_name, ::DeviceHeader::is_character_device | ::DeviceHeader::takes_ioctl |
                                  ::DeviceHeader::takes_open_and_close) {}

    CdDevice* as_cd() override { return this; }

    // Goes up whenever a disc leaves. DOS tells only the first request after a change, and that
    // may be somebody else's.
    virtual u32 disc_changes() const = 0;
    // Null unless the driver works by packets, where `fault` can get at them.
    virtual const PacketClient* packet_client() const { return nullptr; }
    // No request asks for these two. They are valid once the disc has been seen.
    virtual u32 last_session_start() const { return 0; } // 0 for a single session
    // The lead-out of the track's session, or a sector that is on no disc.
    virtual u32 session_end(u8 /*track*/) const { return ~0U; }

    // What mounting asks. A driver from elsewhere may not answer these IOCTLs by the book.
    virtual Result<MediaChanged::Answer> ask_for_change() {
        return TRY(ioctl<MediaChanged>()).answer;
    }
    virtual Result<u32> count_sectors() {
        const u32 frames = TRY(ioctl<VolumeSize>()).frames;
        return frames - min(frames, frames_before_sector_0);
    }
    virtual Result<bool> lists_tracks() { return true; }

    virtual void describe(Writer& out) const = 0;

    // Sends a control block from control_blocks.h, and returns it filled in.
    template <class Block>
    Result<Block> ioctl(Block block = {}) {
        IoctlRequest request{.buffer = bytes_of(block).data(), .count = sizeof block};
        request.header.command = Block::direction;
        TRY(call(request.header));
        return block;
    }
};

} // namespace cdrom
