#include "shell/ioctl_fields.h"

#include "drivers/cdrom/control_blocks.h"
#include "shell/request_text.h"

namespace shell {

namespace {

using namespace cdrom;
using enum IoctlField::Form;

template <class Block, class... Fields>
constexpr IoctlKind kind(StringView name, Fields... fields) {
    return {Block::direction, Block::id, sizeof(Block), name, {fields...}};
}

using F = IoctlField;
constexpr IoctlKind kinds[] = {
    kind<HeaderAddress>("header", F{"address", address}),
    kind<HeadLocation>("head", F{"addressing", byte}, F{"location", dword}),
    kind<ErrorStatistics>("errors", F{"packets", dword}, F{"refused", dword}, F{"garbled", dword},
                          F{"timed out", dword}),
    kind<AudioChannels>("channels", F{"outputs", channels}),
    kind<DriveBytes>("bytes", F{"bytes", counted_bytes}),
    kind<DeviceStatus>("status", F{"bits", status_bits}),
    kind<SectorSize>("sector-size", F{"read mode", byte}, F{"bytes", word}),
    kind<VolumeSize>("volume-size", F{"frames to the lead-out", dword}),
    kind<MediaChanged>("changed", F{"answer (01 no, FF yes, 00 not known)", hex_byte}),
    kind<DiscInfo>("disc", F{"first track", byte}, F{"last track", byte}, F{"lead-out", red_book}),
    kind<TrackInfo>("track", F{"track", byte}, F{"start", red_book},
                    F{"control and ADR", hex_byte}),
    kind<QChannel>("q", F{"control and ADR", hex_byte}, F{"track", hex_byte}, F{"index", hex_byte},
                   F{"in the track", time}, F{"zero", byte}, F{"on the disc", time}),
    kind<SubChannels>("sub-channels", F{"start", red_book}, F{"first sector", sub_channels}),
    kind<UpcCode>("upc", F{"control and ADR", hex_byte}, F{"code", catalogue}),
    kind<AudioStatus>("audio", F{"paused", word}, F{"start", red_book}, F{"end", red_book}),
    kind<Eject>("eject"),
    kind<LockDoor>("lock", F{"locked", byte}),
    kind<ResetDrive>("reset"),
    kind<SetAudioChannels>("set-channels", F{"outputs", channels}),
    kind<ControlString>("send"),
    kind<CloseTray>("close"),
};

void print_status_bits(Writer& out, u32 bits) {
    constexpr StringView names[] = {
        "door open", "unlocked",        "raw reads", "writes", "audio",   "interleave",      "",
        "prefetch",  "channel control", "Red Book",  "",       "no disc", "R-W sub-channels"};
    print(out, "{:08x}", bits);
    for (const StringView name : names) {
        if ((bits & 1) != 0 && !name.empty())
            print(out, "\n    {}", name);
        bits >>= 1;
    }
}

template <class T>
const T& take(ConstBytes& rest) {
    return view_as<T>(replace(rest, rest.subspan(sizeof(T))));
}

void print_field(Writer& out, IoctlField::Form form, ConstBytes& rest) {
    switch (form) {
    case none:
        return;
    case byte:
        return print(out, "{}", take<u8>(rest));
    case word:
        return print(out, "{}", take<Le16>(rest));
    case dword:
        return print(out, "{}", take<Le32>(rest));
    case hex_byte:
        return print(out, "{:02X}", take<u8>(rest));
    case address:
        return print(out, "{:08x}", take<Le32>(rest));
    case red_book:
        return out.write(Msf::unpack(take<Le32>(rest)).text());
    case time:
        return out.write(take<Msf>(rest).text());
    case status_bits:
        return print_status_bits(out, take<Le32>(rest));
    case channels:
        for (usize number = 0; const auto& output : take<ChannelMap>(rest).outputs)
            print(out, "\n    {} plays channel {} at volume {}", number++, output.input,
                  output.volume);
        return;
    case counted_bytes:
        return print_hex(out, rest.subspan(1, rest[0]));
    case catalogue:
        print_hex(out, rest.first(6));
        return print(out, "{:x}", rest[6] >> 4);
    case sub_channels:
        return print_hex(out, {take<Pointer32<u8>>(rest), sub_channel_size});
    }
}

} // namespace

Span<const IoctlKind> all_ioctls() {
    return kinds;
}

const IoctlKind* find_ioctl(RequestCode direction, u8 code) {
    for (const IoctlKind& each : kinds)
        if (each.direction == direction && each.code == code)
            return &each;
    return nullptr;
}

void print_control_block(Writer& out, const IoctlKind& kind, ConstBytes block) {
    ConstBytes rest = block.subspan(1);
    for (const IoctlField& field : kind.fields) {
        if (field.form == none)
            return;
        print(out, "  {}: ", field.name);
        print_field(out, field.form, rest);
        out.put('\n');
    }
}

} // namespace shell
