// The kernel's devices as one Computer sees them: a chain of real-mode headers, whose entry points
// lead to the ROM, and from there to the device's queue.
#pragma once

#include "dos/devices/packet.h"
#include "fs/block_drive.h"
#include "kernel/lib/vector.h"

namespace dos {

class Computer;

class Devices : Pinned {
public:
    // Whom a request is for. A block device is reached through a drive, which knows its buffers.
    struct Target {
        Target(Device& character_device) : device(&character_device) {}
        Target(fs::Drive& drive);

        Ref<Device> device;
        Ref<fs::BlockDrive> disk;
    };
    struct Answer {
        RequestStatus status; // a failed request is an answer; an Error ends the program
        u16 count = 0;
    };

    explicit Devices(Computer& pc) : pc_(pc) {}
    // Unlocks the doors that the program has locked, unless it has ended well and may keep them.
    ~Devices();
    void keep_locks() { locked_.clear(); }

    // Writes the list of lists and the headers.
    Result<void> power_on();
    Result<FarPointer> header_of(Device& device);

    // INT 21h, 4402h to 4405h. `command` is ioctl_input or ioctl_output.
    Result<Answer> ioctl(const Target& target, RequestCode command, FarPointer block, u16 count);
    // INT 21h, 440Ch, 440Dh, 4410h and 4411h, with their arguments still in CX, SI, DI and DS:DX.
    Result<Answer> generic_ioctl(const Target& target, RequestCode command);
    // INT 25h.
    Result<RequestStatus> read_sectors(const Target& target, u32 start, u16 count,
                                       FarPointer buffer);
    // A request that the program has built itself. The answer goes back into it.
    Result<void> carry(const Target& target, FarPointer packet);

    // The interrupt entry of one of the headers has been called.
    Result<void> serve_far_call();

private:
    // chain.cpp
    Result<FarPointer> place_of(Device& device);
    Result<void> write_header(Device& device);

    // carry.cpp
    Result<void> carry(const Target& target, AnyRequest& packet);
    Result<void> send_with_buffer(const Target& target, AnyRequest& packet, const Shape& shape);
    Result<void> send_control_block(const Target& target, AnyRequest& packet, Bytes block);
    Result<void> send_door_lock(const Target& target, AnyRequest& packet, bool lock);
    Result<void> note_lock(const Ref<Device>& device, bool held);

    Computer& pc_;
    // In the order of their segments. They are not kept alive, so only compare them.
    Vector<const Device*> shown_;
    Vector<Ref<Device>> locked_;
};

} // namespace dos
