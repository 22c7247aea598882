// INT 25h: sectors of a block device, by their numbers.
#include "dos/service.h"

namespace dos {

namespace {

struct Range {
    static constexpr u16 given_in_memory = 0xFFFF; // as CX, from DOS 3.31 on

    Le32 start;
    Le16 count;
    FarPointer buffer;
};

// AL is the driver's code, and AH what INT 13h would have said.
u16 error_word(DeviceError error) {
    using enum DeviceError;
    constexpr struct {
        DeviceError error;
        u8 bios_status;
    } statuses[] = {
        {not_ready, 0x80}, {seek_error, 0x40}, {crc_error, 0x10}, {sector_not_found, 0x04}};
    u8 status = 0x02; // a bad address mark, which stands for all the rest
    for (const auto& each : statuses)
        if (each.error == error)
            status = each.bios_status;
    return status << 8 | static_cast<u8>(error);
}

Result<RequestStatus> read_sectors(Computer& pc) {
    const Cpu& cpu = pc.cpu;
    Result<Ref<fs::Drive>> drive = fs::drive(letter_of(cpu.al));
    if (cpu.al >= NameSpace::drive_count || !drive) {
        pc.files.last_error = DosError::invalid_drive;
        return {DeviceError::unknown_unit};
    }
    const Devices::Target target(**drive);
    if (!target.disk) { // to DOS a CD is a network drive; MSCDEX has function 1508h instead
        pc.files.last_error = DosError::not_supported;
        return {DeviceError::unknown_unit};
    }
    const FarPointer argument = far(cpu.ds, cpu.bx);
    if (cpu.cx == Range::given_in_memory) {
        const auto range = pc.memory.get<Range>(argument);
        return pc.devices.read_sectors(target, range.start, range.count, range.buffer);
    }
    // This answer is how a program learns that the disk needs the larger form.
    if (target.disk->unit().bpb().sector_count() > 0xFFFF)
        return {DeviceError::unknown_media};
    return pc.devices.read_sectors(target, cpu.dx, cpu.cx, argument);
}

Result<void> absolute_read(Computer& pc) {
    const RequestStatus status = TRY(read_sectors(pc));
    pc.push(pc.cpu.flags); // DOS returns by RETF, and leaves these for the caller to pop
    pc.cpu.ax = status.failed() ? error_word(status.error()) : 0;
    pc.cpu.set(carry_flag, status.failed());
    return {};
}

constexpr Service services[] = {{0x25, Service::any_function, absolute_read}};
const ServiceTable table{services};

} // namespace

} // namespace dos
