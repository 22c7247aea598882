// The kernel's devices as one Computer sees them: a chain of real-mode headers, whose entry points
// lead to the ROM, and from there to the device's queue.
#pragma once

#include "dos/monitor/cpu.h"
#include "drivers/device.h"
#include "fs/drives.h"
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

    explicit Devices(Computer& pc);
    // Unlocks the doors that the program left locked.
    ~Devices();

    // Writes the list of lists and the headers.
    Result<void> power_on();
    Result<FarPointer> header_of(Device& device);

    // INT 21h, 4402h to 4405h. `command` is ioctl_input or ioctl_output.
    Result<Answer> ioctl(const Target& target, RequestCode command, FarPointer block, u16 count);
    // INT 21h, 440Ch and 440Dh, with their arguments still in CX, SI, DI and DS:DX.
    Result<Answer> generic_ioctl(const Target& target);
    // A request that the program has built itself. The answer goes back into it.
    Result<void> carry(const Target& target, FarPointer packet);

    // The interrupt entry of one of the headers has been called.
    Result<void> serve_far_call();

private:
    Result<void> send(const Target& target, RequestHeader& request);
    Result<void> note_lock(Device& device, bool locked);

    Computer& pc_;
    Vector<Ref<Device>> shown_; // in the order of their segments
    Vector<Ref<Device>> locked_;
};

} // namespace dos
