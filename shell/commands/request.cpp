// Talking to a driver in its own language.
#include "fs/block_drive.h"
#include "fs/device_file.h"
#include "shell/cd_argument.h"
#include "shell/ioctl_fields.h"
#include "shell/request_text.h"

namespace shell {

namespace {

Result<void> request_by_name(Context& context, Device& device) {
    const Ref<Device> held(&device);
    TypedRequest typed(device.as_cd() != nullptr ? TypedRequest::Kind::cd
                                                 : TypedRequest::Kind::character);
    TRY(typed.parse(context, context.arguments.subspan(1)));
    (void)device.call(typed.header());
    context.out.start_line(); // it may have been an OUTPUT to CON
    typed.print_reply(context.out);
    return {};
}

Result<void> request(Context& context) {
    if (Device* named = fs::named_device(context.arguments[0]);
        named != nullptr && context.arguments.size() > 1)
        return request_by_name(context, *named);
    if (context.arguments.size() > 1 && !is_drive_name(context.arguments[0]) &&
        hex_digit_value(context.arguments[0].empty() ? '0' : context.arguments[0][0]) < 0)
        return context.fail(context.arguments[0],
                            {Errc::not_found, "no such device; `devices` lists them"});
    const Ref<fs::Drive> drive = TRY(take_drive(context));
    if (context.arguments.empty() || context.arguments.size() > 2)
        return Error{Errc::invalid_argument, "usage: request [DRIVE:] PACKET [BUFFER]"};
    fs::BlockDrive* disk = drive->as_block();
    TypedRequest typed(disk != nullptr ? TypedRequest::Kind::block : TypedRequest::Kind::cd);
    TRY(typed.parse(context, context.arguments));
    if (disk != nullptr)
        TRY(disk->send(typed.header(), TypedRequest::buffer_size));
    else // a failed request is an answer like any other
        (void)drive->as_cd()->device().call(typed.header());
    typed.print_reply(context.out);
    return {};
}

void list_ioctls(Writer& out) {
    for (usize count = 0; const IoctlKind& kind : all_ioctls())
        print(out, "{:3} {:02X}h {:14}{}",
              kind.direction == RequestCode::ioctl_input ? "in" : "out", kind.code, kind.name,
              ++count % 3 == 0 ? "\n" : "");
}

Result<void> ioctl(Context& context) {
    const Ref<fs::CdDrive> drive = TRY(take_cd_drive(context));
    if (context.arguments.empty()) {
        list_ioctls(context.out);
        return {};
    }
    const StringView name = context.arguments[0];
    u8 block[cdrom::max_control_block_size]{};
    usize size = 0;
    const IoctlKind* kind = nullptr;
    for (const IoctlKind& each : all_ioctls())
        if (name.equals_ignoring_case(each.name))
            kind = &each;
    const bool output = name.equals_ignoring_case("out");
    if (kind != nullptr)
        block[size++] = kind->code;
    else if (!output && !name.equals_ignoring_case("in"))
        return context.fail(name, {Errc::invalid_argument, "no such IOCTL; `ioctl` lists them"});
    for (const StringView digits : context.arguments.subspan(1))
        size += TRY(context.about(digits, parse_hex(digits, Bytes(block).subspan(size))));
    if (size == 0)
        return Error{Errc::invalid_argument, "a control block needs at least its code"};

    RequestCode direction = output ? RequestCode::ioctl_output : RequestCode::ioctl_input;
    direction = kind != nullptr ? kind->direction : direction;
    kind = find_ioctl(direction, block[0]);
    TypedRequest typed;
    TRY(typed.make_ioctl(direction, {block, max<usize>(size, kind != nullptr ? kind->size : 0)}));
    TRY(drive->device().call(typed.header()));
    typed.print_fields(context.out);
    return {};
}

constexpr Command commands[] = {
    {"request", "[DRIVE:|NAME] PACKET [BUFFER]", "send one device request, in hex", request, 1, 3,
     "The shell fills in the subunit, and points the transfer address at a zeroed\n"
     "128 KiB buffer that starts with BUFFER. This asks for the volume size:\n"
     "  request D: 1a00030000000000000000000000000000000500000000000000 08\n"},
    {"ioctl", "[DRIVE:] [NAME|in|out] [HEX...]", "send an IOCTL and decode the answer", ioctl, 0,
     any_number,
     "Alone, it lists the names. HEX is the rest of the control block, or after\n"
     "`in` or `out` the whole of it: `ioctl track 01` is `ioctl in 0b 01`.\n"},
};
const Family family{"Requests", commands};

} // namespace

} // namespace shell
