// The buttons on a CD drive.
#include "drivers/cdrom/audio_control.h"
#include "shell/cd_argument.h"

namespace shell {

namespace {

using cdrom::CdDevice;
using cdrom::Msf;
using Track = cdrom::TableOfContents::Track;

// Makes a command of an action that takes a drive and at most `max_arguments` more.
template <Result<void> (*action)(Context&, CdDevice&), usize max_arguments = 0>
Result<void> on_drive(Context& context) {
    const Ref<fs::CdDrive> drive = TRY(take_cd_drive(context));
    if (context.arguments.size() > max_arguments)
        return context.fail(context.arguments[0],
                            {Errc::invalid_argument, "not a drive, such as E:"});
    return action(context, drive->device());
}

template <Result<void> (*action)(CdDevice&)>
Result<void> press(Context& /*context*/, CdDevice& device) {
    return action(device);
}

template <auto block>
Result<void> send(Context& /*context*/, CdDevice& device) {
    TRY(device.ioctl(block));
    return {};
}

Result<void> toc(Context& context, CdDevice& device) {
    cdrom::TableOfContents contents;
    TRY(cdrom::read_contents(device, contents));
    context.out.write("track  kind     sector  address    length\n");
    for (const Track& track : contents.tracks())
        print(
            context.out, "{:5}  {:5}{:10}  {}  {}{}\n", track.number,
            track.is_audio() ? "audio" : "data", track.start, Msf::from_sector(track.start).text(),
            Msf::from_frames(track.end - track.start).text(),
            track.start != 0 && track.start == device.last_session_start() ? "  last session" : "");
    print(context.out, "lead-out    {:10}  {}\n", contents.lead_out,
          Msf::from_sector(contents.lead_out).text());
    return {};
}

// A sector number, or a Red Book address as MM:SS or MM:SS:FF.
Result<u32> parse_address(StringView text) {
    constexpr Error no_address{Errc::invalid_argument, "not a sector, nor a time from 00:02:00 on"};
    if (!text.contains(':')) {
        const u64 sector = TRY(parse_number(text));
        return sector <= ~0U ? Result<u32>(sector) : no_address;
    }
    u8 parts[3]{};
    for (u8& part : parts) {
        const StringView digits = text.substr(0, text.find(':'));
        const u64 value = text.empty() ? 0 : TRY(parse_number(digits));
        if (value > 0xFF)
            return no_address;
        part = value;
        text = text.substr(min(text.size(), digits.size() + 1));
    }
    const Msf time{parts[0], parts[1], parts[2]};
    return text.empty() && time.is_sector() ? Result<u32>(time.sector()) : no_address;
}

Result<void> seek(Context& context, CdDevice& device) {
    if (context.arguments.empty())
        return Error{Errc::invalid_argument, "usage: seek [DRIVE:] SECTOR|MM:SS:FF"};
    const StringView place = context.arguments[0];
    return context.about(place,
                         cdrom::seek(device, TRY(context.about(place, parse_address(place)))));
}

Result<const Track*> audio_track(Context& context, const cdrom::TableOfContents& contents,
                                 usize argument) {
    const u64 number = TRY(context.number(argument, 0));
    return context.about(context.arguments[argument], contents.find_audio(number));
}

Result<void> play(Context& context, CdDevice& device) {
    cdrom::TableOfContents contents;
    TRY(cdrom::read_contents(device, contents));
    const Track* first = nullptr;
    for (const Track& track : contents.tracks())
        if (first == nullptr && track.is_audio())
            first = &track;
    if (first == nullptr)
        return Error{Errc::not_found, "this disc has no audio track"};
    if (!context.arguments.empty())
        first = TRY(audio_track(context, contents, 0));
    u32 end = contents.end_of_audio(*first);
    if (context.arguments.size() > 1)
        end = min(end, TRY(audio_track(context, contents, 1))->end);
    if (end <= first->start)
        return Error{Errc::invalid_argument, "the last track comes before the first"};
    return cdrom::play(device, first->start, end);
}

Result<void> loudness(Context& context, CdDevice& device) {
    constexpr u32 full = 0xFF;
    if ((TRY(device.ioctl<cdrom::DeviceStatus>()).bits & cdrom::DeviceStatus::controls_channels) ==
        0)
        return Error{Errc::unsupported, "this drive has no audio to control"};
    cdrom::SetAudioChannels map{{}, TRY(device.ioctl<cdrom::AudioChannels>())};
    if (!context.arguments.empty()) {
        const u64 left = TRY(context.number(0, 0));
        const u64 right = TRY(context.number(1, left));
        if (max(left, right) > 100)
            return Error{Errc::invalid_argument, "loudness is a percentage, from 0 to 100"};
        map.outputs[0].volume = (left * full + 50) / 100;
        map.outputs[1].volume = (right * full + 50) / 100;
        TRY(device.ioctl(map));
    }
    const auto percent = [&](usize side) {
        return (map.outputs[side].volume * 100 + full / 2) / full;
    };
    print(context.out, "left {}%, right {}%\n", percent(0), percent(1));
    return {};
}

constexpr Command commands[] = {
    {"toc", "[DRIVE:]", "list a disc's tracks", on_drive<toc>, 0, 1},
    {"eject", "[DRIVE:]", "unlock and open the tray", on_drive<send<cdrom::Eject{}>>, 0, 1},
    {"close", "[DRIVE:]", "close the tray", on_drive<send<cdrom::CloseTray{}>>, 0, 1},
    {"lock", "[DRIVE:]", "lock the door", on_drive<send<cdrom::LockDoor{.lock = 1}>>, 0, 1},
    {"unlock", "[DRIVE:]", "unlock the door", on_drive<send<cdrom::LockDoor{}>>, 0, 1},
    {"seek", "[DRIVE:] SECTOR|MM:SS:FF", "move the head", on_drive<seek, 1>, 1, 2},
    {"play", "[DRIVE:] [FIRST [LAST]]", "play audio tracks", on_drive<play, 2>, 0, 3},
    {"pause", "[DRIVE:]", "pause the audio", on_drive<press<cdrom::pause>>, 0, 1},
    {"resume", "[DRIVE:]", "go on after a pause", on_drive<press<cdrom::resume>>, 0, 1},
    {"stop", "[DRIVE:]", "stop the audio", on_drive<press<cdrom::stop>>, 0, 1},
    {"loudness", "[DRIVE:] [PERCENT [RIGHT]]", "show or set the audio volume",
     on_drive<loudness, 2>, 0, 3},
};
const Family family{"CD", commands};

} // namespace

} // namespace shell
