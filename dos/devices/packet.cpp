#include "dos/devices/packet.h"

#include "drivers/block/requests.h"
#include "drivers/character/requests.h"

namespace dos {

namespace {

using enum RequestCode;
using Flow = Shape::Flow;

// Nothing gives a generic IOCTL's size. This holds DOS's largest, a track layout of 63 sectors.
constexpr usize generic_block_size = 512;

Shape counted(RequestHeader& request, usize length, Flow flow, usize item_size) {
    return {length, flow, request.as<IoctlRequest>().count * item_size, item_size};
}

Shape cd_shape(RequestHeader& request) {
    using namespace cdrom;
    switch (request.command) {
    case read_long:
        return counted(request, sizeof(ReadLong), Flow::from_device,
                       sector_size(request.as<ReadLong>().mode));
    case write_long:
    case write_long_verify:
        return counted(request, sizeof(WriteLong), Flow::to_device,
                       sector_size(request.as<WriteLong>().mode));
    case prefetch:
        return {sizeof(ReadLong)};
    case seek:
        return {sizeof(Seek)};
    case play_audio:
        return {sizeof(PlayAudio)};
    default:
        return {};
    }
}

Shape block_shape(RequestHeader& request, u32 sector_size) {
    if (block::is_transfer(request.command))
        return counted(request, sizeof(block::Transfer),
                       request.command == input ? Flow::from_device : Flow::to_device, sector_size);
    if (request.command == media_check)
        return {sizeof(block::MediaCheck)};
    if (request.command == build_bpb)
        return {sizeof(block::BuildBpb), Flow::both_ways, sector_size};
    return {};
}

Shape character_shape(RequestHeader& request) {
    switch (request.command) {
    case input:
        return counted(request, sizeof(character::Transfer), Flow::from_device, 1);
    case output:
    case output_verify:
    case output_until_busy:
        return counted(request, sizeof(character::Transfer), Flow::to_device, 1);
    case peek_input:
        return {sizeof(character::Peek)};
    default:
        return {};
    }
}

template <class... Blocks>
usize size_among(RequestCode command, u8 code) {
    return ((command == Blocks::direction && code == Blocks::id ? sizeof(Blocks) : 0) + ...);
}

} // namespace

DeviceKind kind_of(Device& device) {
    if (device.as_cd() != nullptr)
        return DeviceKind::cd;
    return device.has(DeviceHeader::is_character_device) ? DeviceKind::character
                                                         : DeviceKind::block;
}

Shape shape_of(DeviceKind kind, RequestHeader& request, u32 sector_size) {
    using block::GenericIoctl;
    if (is_ioctl(request.command))
        return counted(request, sizeof(IoctlRequest), Flow::both_ways, 1);
    if (request.command == check_generic_ioctl)
        return {sizeof(GenericIoctl)};
    if (request.command == generic_ioctl) {
        const bool has_pointer =
            kind == DeviceKind::block && block::moves_a_track(request.as<GenericIoctl>().wanted());
        return {sizeof(GenericIoctl), has_pointer ? Flow::refused : Flow::both_ways,
                generic_block_size, 0, offsetof(GenericIoctl, parameters)};
    }
    if (kind == DeviceKind::block)
        return block_shape(request, sector_size);
    return kind == DeviceKind::cd ? cd_shape(request) : character_shape(request);
}

usize control_block_size(const IoctlRequest& request, u8 code) {
    using namespace cdrom;
    const usize fixed =
        size_among<HeaderAddress, HeadLocation, AudioChannels, DriveBytes, DeviceStatus, SectorSize,
                   VolumeSize, MediaChanged, DiscInfo, TrackInfo, QChannel, SubChannels, UpcCode,
                   AudioStatus, Eject, LockDoor, ResetDrive, SetAudioChannels, CloseTray>(
            request.header.command, code);
    return fixed != 0 ? fixed : max<usize>(request.count, 1);
}

} // namespace dos
