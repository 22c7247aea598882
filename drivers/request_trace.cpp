#include "drivers/request_trace.h"

#include "kernel/trace.h"

static_assert(sizeof(Queued) <= sizeof trace::Event::bytes);

void trace_strategy(Device& device, RequestHeader& request, const char* source) {
    Queued queued{.is_for_a_cd = device.as_cd() != nullptr};
    if (device.has(DeviceHeader::is_character_device))
        copy_bytes(bytes_of(queued.device), device.name().bytes());
    const usize length = min(max<usize>(request.length, sizeof request), sizeof queued.request);
    copy_bytes(queued.request, {&request.length, length});
    const bool ioctl =
        request.command == RequestCode::ioctl_input || request.command == RequestCode::ioctl_output;
    if (const u8* block =
            ioctl && queued.is_for_a_cd ? +request.as<IoctlRequest>().buffer : nullptr)
        queued.control_code = *block;
    trace::record(trace::Point::strategy, address_of(&request), address_of(&device),
                  bytes_of(queued), source);
}
