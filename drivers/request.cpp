#include "drivers/request.h"

const char* name_of(RequestCode command) {
    constexpr const char* dos_names[] = {
        "INIT",
        "MEDIA CHECK",
        "BUILD BPB",
        "IOCTL INPUT",
        "INPUT",
        "NONDESTRUCTIVE INPUT",
        "INPUT STATUS",
        "INPUT FLUSH",
        "OUTPUT",
        "OUTPUT WITH VERIFY",
        "OUTPUT STATUS",
        "OUTPUT FLUSH",
        "IOCTL OUTPUT",
        "OPEN",
        "CLOSE",
        "REMOVABLE MEDIA",
        "OUTPUT UNTIL BUSY",
        "STOP OUTPUT",
        "RESTART OUTPUT",
        "GENERIC IOCTL",
        "unused",
        "RESET UNCERTAIN MEDIA",
        "unused",
        "GET LOGICAL DEVICE",
        "SET LOGICAL DEVICE",
        "CHECK GENERIC IOCTL",
    };
    constexpr const char* cd_names[] = {
        "READ LONG",  "reserved",   "READ LONG PREFETCH", "SEEK",         "PLAY AUDIO",
        "STOP AUDIO", "WRITE LONG", "WRITE LONG VERIFY",  "RESUME AUDIO",
    };
    const usize code = static_cast<u8>(command);
    const usize cd_code = code - static_cast<u8>(RequestCode::read_long);
    if (code < sizeof dos_names / sizeof dos_names[0])
        return dos_names[code];
    return cd_code < sizeof cd_names / sizeof cd_names[0] ? cd_names[cd_code] : "unknown command";
}

Error to_error(DeviceError error) {
    switch (error) {
    case DeviceError::write_protected:
        return {Errc::write_protected, "write-protect violation"};
    case DeviceError::unknown_unit:
        return {Errc::no_such_drive, "unknown unit"};
    case DeviceError::not_ready:
        return {Errc::not_ready, "drive not ready"};
    case DeviceError::unknown_command:
        return {Errc::unsupported, "unknown command"};
    case DeviceError::crc_error:
        return {Errc::unreadable, "CRC error"};
    case DeviceError::bad_length:
        return {Errc::invalid_argument, "bad request structure length"};
    case DeviceError::seek_error:
        return {Errc::unreadable, "seek error"};
    case DeviceError::unknown_media:
        return {Errc::unknown_format, "unknown media"};
    case DeviceError::sector_not_found:
        return {Errc::unreadable, "sector not found"};
    case DeviceError::out_of_paper:
        return {Errc::device_fault, "printer out of paper"};
    case DeviceError::write_fault:
        return {Errc::device_fault, "write fault"};
    case DeviceError::read_fault:
        return {Errc::unreadable, "read fault"};
    case DeviceError::general_failure:
        return {Errc::device_fault, "general failure"};
    case DeviceError::invalid_disk_change:
        return {Errc::disc_changed, "invalid disk change"};
    }
    return {Errc::device_fault, "device error {:02X}h", static_cast<u8>(error)};
}
