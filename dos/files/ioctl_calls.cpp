// INT 21h, 44h: questions about handles and drives, and the way to a driver's own IOCTLs.
#include "dos/service.h"
#include "fs/block_drive.h"

namespace dos {
namespace {

enum class Ioctl : u8 {
    get_information,
    set_information,
    read_device,
    write_device,
    read_drive,
    write_drive,
    input_status,
    output_status,
    is_removable,
    is_drive_remote,
    is_handle_remote,
    set_retry_count,
    generic_on_device,
    generic_on_drive,
    get_drive_map,
    set_drive_map,
    query_device,
    query_drive,
};

// Bits of a handle's information word.
constexpr u16 device_roles = 0x001F, raw_mode = 0x0020, more_input = 0x0040, is_device = 0x0080;
constexpr u16 not_written = 0x0040, remote_file = 0x8000;
constexpr u16 remote_drive = 0x1000;

u16 information_of(const OpenFile& file) {
    if (const Device* device = file.device())
        return (device->header().attributes & (0xFF00 | device_roles)) | is_device |
               (file.raw ? raw_mode : 0) | (file.input_ended ? 0 : more_input);
    const bool on_cd = file.volume && file.volume->writable() == nullptr;
    return file.drive | (file.written ? 0 : not_written) | (on_cd ? remote_file : 0);
}

Result<void> take_answer(Computer& pc, const Devices::Answer& answer) {
    constexpr u16 error_code_bits = 0xFF;
    if (answer.status.failed())
        return refusal(static_cast<DosError>(static_cast<u16>(DosError::write_protected) +
                                             (answer.status.word & error_code_bits)));
    pc.cpu.ax = answer.count;
    return {};
}

Result<void> pass_to_driver(Computer& pc, Ioctl function, const Devices::Target& target) {
    const auto require = [&](u16 bit) -> Result<void> {
        return target.device->has(bit) ? Result<void>{} : refusal(DosError::invalid_function);
    };
    if (function <= Ioctl::write_drive) {
        TRY(require(DeviceHeader::takes_ioctl));
        const bool reads = function == Ioctl::read_device || function == Ioctl::read_drive;
        const RequestCode command = reads ? RequestCode::ioctl_input : RequestCode::ioctl_output;
        return take_answer(pc, TRY(pc.devices.ioctl(target, command, pc.cpu.ds_dx(), pc.cpu.cx)));
    }
    const bool only_asks = function >= Ioctl::query_device;
    TRY(require(only_asks ? DeviceHeader::takes_ioctl_check : DeviceHeader::takes_generic_ioctl));
    const Devices::Answer answer = TRY(pc.devices.generic_ioctl(
        target, only_asks ? RequestCode::check_generic_ioctl : RequestCode::generic_ioctl));
    if (only_asks && answer.status.failed())
        return refusal(DosError::access_denied);
    return take_answer(pc, answer);
}

Result<void> on_handle(Computer& pc, Ioctl function) {
    constexpr u8 ready = 0xFF;
    OpenFile& file = *TRY(pc.files.file_of(pc.cpu.bx));
    switch (function) {
    case Ioctl::get_information:
    case Ioctl::is_handle_remote:
        pc.cpu.ax = pc.cpu.dx = information_of(file);
        if (function == Ioctl::is_handle_remote && file.device() != nullptr)
            pc.cpu.dx &= ~remote_file;
        return {};
    case Ioctl::input_status:
        pc.cpu.al = TRY(file.has_input(pc)) ? ready : 0;
        return {};
    case Ioctl::output_status:
        pc.cpu.al = TRY(file.takes_output()) ? ready : 0;
        return {};
    default:
        break;
    }
    if (file.device() == nullptr)
        return refusal(DosError::invalid_function);
    if (function != Ioctl::set_information)
        return pass_to_driver(pc, function, *file.device());
    if (pc.cpu.dh != 0)
        return refusal(DosError::invalid_data);
    file.raw = (pc.cpu.dl & raw_mode) != 0;
    file.input_ended = false;
    return {};
}

// To DOS, a CD is a network drive.
Result<void> on_drive(Computer& pc, Ioctl function) {
    const u8 number = TRY(pc.files.names.drive_numbered(pc.cpu.bl));
    const Ref<fs::Drive> drive = TRY(fs::drive(letter_of(number)));
    fs::BlockDrive* disk = drive->as_block();
    if (function == Ioctl::is_drive_remote) {
        pc.cpu.dx =
            disk != nullptr ? disk->device().header().attributes & ~remote_drive : remote_drive;
        return {};
    }
    if (disk == nullptr)
        return refusal(DosError::invalid_function);
    if (function == Ioctl::get_drive_map || function == Ioctl::set_drive_map) {
        pc.cpu.al = 0; // no unit has a second letter
        return {};
    }
    if (function != Ioctl::is_removable)
        return pass_to_driver(pc, function, *drive);
    if (!disk->device().has(DeviceHeader::takes_open_and_close))
        return refusal(DosError::invalid_function);
    RequestHeader request{sizeof request, 0, RequestCode::removable_media};
    TRY(disk->send(request, 0));
    pc.cpu.ax = request.status.busy() ? 1 : 0; // busy means fixed
    return {};
}

Result<void> ioctl(Computer& pc) {
    switch (const Ioctl function{pc.cpu.al}) {
    case Ioctl::set_retry_count:
        return {}; // nothing is ever locked, so nothing is tried again
    case Ioctl::read_drive:
    case Ioctl::write_drive:
    case Ioctl::is_removable:
    case Ioctl::is_drive_remote:
    case Ioctl::generic_on_drive:
    case Ioctl::get_drive_map:
    case Ioctl::set_drive_map:
    case Ioctl::query_drive:
        return on_drive(pc, function);
    default:
        if (function > Ioctl::query_drive)
            return refusal(DosError::invalid_function);
        return on_handle(pc, function);
    }
}

// A driver's own error is more than this call may return. Only function 59h tells it.
Result<void> serve_ioctl(Computer& pc) {
    TRY(with_carry<ioctl>(pc));
    if (pc.cpu.has(carry_flag) && pc.files.last_error >= DosError::write_protected)
        pc.cpu.ax = static_cast<u16>(DosError::access_denied);
    return {};
}

constexpr Service services[] = {{0x21, 0x44, serve_ioctl}};
const ServiceTable table{services};

} // namespace
} // namespace dos
