#include "drivers/character/requests.h"

namespace character {
namespace {

Result<void> exchange_with_clock(RequestCode command, ClockRecord& record) {
    const Ref<Device> clock(Device::with_role(DeviceHeader::is_clock));
    if (!clock)
        return Error{Errc::not_found, "there is no clock device"};
    TRY(transfer(*clock, command, bytes_of(record)));
    return {};
}

} // namespace

Result<usize> transfer(Device& device, RequestCode command, Bytes bytes) {
    const usize wanted = min(bytes.size(), max_transfer);
    Transfer request{.buffer = bytes.data(), .count = static_cast<u16>(wanted)};
    request.header.command = command;
    TRY(device.call(request.header));
    return min<usize>(request.count, wanted);
}

Result<void> write_all(Device& device, ConstBytes bytes) {
    Bytes rest(const_cast<u8*>(bytes.data()), bytes.size()); // OUTPUT only reads them
    while (!rest.empty()) {
        const usize count = TRY(transfer(device, RequestCode::output, rest));
        if (count == 0)
            return Error{Errc::device_fault, "the device takes no more"};
        rest = rest.subspan(count);
    }
    return {};
}

Result<bool> ask(Device& device, RequestCode command) {
    RequestHeader request{sizeof request, 0, command};
    TRY(device.call(request));
    return request.status.busy();
}

Result<ClockRecord> read_clock() {
    ClockRecord record;
    TRY(exchange_with_clock(RequestCode::input, record));
    return record;
}

Result<void> set_clock(ClockRecord record) {
    return exchange_with_clock(RequestCode::output, record);
}

} // namespace character
