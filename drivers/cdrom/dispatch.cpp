// Which Step each request and each IOCTL starts with.
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

constexpr u32 plays_audio = DeviceStatus::plays_audio;
constexpr u32 controls_channels = DeviceStatus::controls_channels;

// The drive was found before its driver was made, so there is only the reply to fill in.
void init(Driver& driver) {
    InitRequest& request = driver.request().as<InitRequest>();
    request.units = 0; // DOS takes a CD driver for a character device
    request.break_address = reinterpret_cast<u8*>(&driver + 1);
    request.arguments = nullptr; // so it has no BPB either
    request.first_drive = 0;
    driver.finish(success);
}

void open(Driver& driver) {
    driver.drive.users++;
    driver.finish(success);
}

void close(Driver& driver) {
    driver.drive.users -= min(driver.drive.users, 1U);
    driver.finish(success);
}

Driver::Step ioctl_input(u8 code) {
    switch (code) {
    case HeaderAddress::id:
        return header_address;
    case HeadLocation::id:
        return after_checking_disc<head_location>;
    case ErrorStatistics::id:
        return error_statistics;
    case AudioChannels::id:
        return if_able<controls_channels, audio_channels>;
    case DriveBytes::id:
        return drive_bytes;
    case DeviceStatus::id:
        return device_status;
    case SectorSize::id:
        return sector_size;
    case VolumeSize::id:
        return after_checking_disc<volume_size>;
    case MediaChanged::id:
        return media_changed;
    case DiscInfo::id:
        return after_checking_disc<disc_info>;
    case TrackInfo::id:
        return after_checking_disc<track_info>;
    case QChannel::id:
        return q_channel;
    case SubChannels::id:
        return if_able<DeviceStatus::reads_sub_channels, sub_channels>;
    case UpcCode::id:
        return upc_code;
    case AudioStatus::id:
        return after_checking_disc<audio_status>;
    default:
        return Driver::unknown;
    }
}

Driver::Step ioctl_output(u8 code) {
    switch (code) {
    case Eject::id:
        return eject;
    case LockDoor::id:
        return lock_door;
    case ResetDrive::id:
        return reset_drive;
    case SetAudioChannels::id:
        return if_able<controls_channels, set_audio_channels>;
    case ControlString::id:
        return control_string;
    case CloseTray::id:
        return close_tray;
    default:
        return Driver::unknown;
    }
}

} // namespace

Driver::Step first_step(RequestHeader& request) {
    const auto buffer = [&]() -> const u8* { return request.as<IoctlRequest>().buffer; };
    if (transfer_size(request) > 0 && buffer() == nullptr)
        return [](Driver& driver) { driver.finish(DeviceError::general_failure); };

    switch (request.command) {
    case RequestCode::init:
        return init;
    case RequestCode::ioctl_input:
        return ioctl_input(*buffer());
    case RequestCode::input_flush:
        return input_flush;
    case RequestCode::output_flush:
        return if_able<DeviceStatus::writes, output_flush>;
    case RequestCode::ioctl_output:
        return ioctl_output(*buffer());
    case RequestCode::open:
        return open;
    case RequestCode::close:
        return close;
    case RequestCode::read_long:
        return read_long;
    case RequestCode::prefetch:
        return prefetch;
    case RequestCode::seek:
        return seek;
    case RequestCode::play_audio:
        return if_able<plays_audio, play_audio>;
    case RequestCode::stop_audio:
        return stop_audio;
    case RequestCode::write_long:
    case RequestCode::write_long_verify:
        return if_able<DeviceStatus::writes, write_long>;
    case RequestCode::resume_audio:
        return resume_audio;
    default:
        return Driver::unknown;
    }
}

} // namespace cdrom
