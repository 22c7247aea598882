#include "dos/installed/link.h"

namespace dos {

namespace {

using Flow = Shape::Flow;

// Some drivers count bytes in 16 bits, and a console must answer well within its deadline.
constexpr usize sectors_piece = 32 * KiB;
constexpr usize text_piece = 2 * KiB;
constexpr usize buffer_size = 64 * KiB;

Bytes bytes_of_request(RequestHeader& request, const Shape& shape) {
    return {bytes_of(request).data(), max<usize>(shape.length, request.length)};
}

AnyRequest copy_of(RequestHeader& request, const Shape& shape) {
    AnyRequest packet;
    copy_bytes(bytes_of(packet), bytes_of_request(request, shape));
    return packet;
}

// DOS sends nothing that the attribute word has not promised, so old drivers do not check.
bool is_promised(const Device& device, RequestHeader& request) {
    using enum RequestCode;
    switch (request.command) {
    case ioctl_input:
    case ioctl_output:
        return device.has(DeviceHeader::takes_ioctl);
    case open:
    case close:
    case removable_media:
        return device.has(DeviceHeader::takes_open_and_close);
    case output_until_busy:
        return device.has(DeviceHeader::takes_output_until_busy);
    case get_logical_device:
    case set_logical_device:
        return device.has(DeviceHeader::takes_generic_ioctl);
    case generic_ioctl:
    case check_generic_ioctl: {
        const block::Function function = request.as<block::GenericIoctl>().wanted();
        return function != block::Function::flush_cache && // the kernel's own two
               function != block::Function::get_transfer_limit &&
               device.has(request.command == generic_ioctl ? DeviceHeader::takes_generic_ioctl
                                                           : DeviceHeader::takes_ioctl_check);
    }
    default:
        return true;
    }
}

Error false_count(u32 count) {
    return {Errc::device_fault, "it gave a count of {}, which is more than was asked for", count};
}

} // namespace

void Link::fail(RequestHeader& request) {
    const Flow flow = shape_of(kind_of(device()), request, 0).flow;
    if (flow == Flow::from_device || flow == Flow::to_device)
        request.as<IoctlRequest>().count = 0;
    finish(request, DeviceError::general_failure);
}

Host::Wait Link::wait_for(const RequestHeader& request) {
    const bool reads =
        kind_of(device()) == DeviceKind::character && request.command == RequestCode::input;
    return reads ? Host::Wait::for_a_person : Host::Wait::briefly;
}

Result<void> Link::take_bpbs(FarPointer table, u8 units) {
    TRY(bpbs_.resize(units));
    TRY(bpb_table_.resize(units));
    for (u8 unit = 0; unit < units; unit++) {
        const u16 offset = memory().get<Le16>(table + unit * sizeof(Le16));
        bpbs_[unit] = memory().get<Bpb>(far(table.segment, offset));
        bpb_table_[unit] = &bpbs_[unit];
    }
    return {};
}

// The driver itself had its INIT when it was loaded: only then was it known what it is.
RequestStatus Link::answer_init(InitRequest& request) {
    request.units = bpbs_.size();
    if (!bpbs_.empty())
        request.arguments = reinterpret_cast<u8*>(bpb_table_.begin());
    return success;
}

Result<RequestStatus> Link::serve(RequestHeader& request) {
    if (request.command == RequestCode::init)
        return answer_init(request.as<InitRequest>());
    const bool is_console = kind_of(device()) == DeviceKind::character &&
                            (device().is_console() || device().name() == "CON");
    return is_console ? serve_console(request) : serve_as_it_is(request);
}

Result<RequestStatus> Link::serve_as_it_is(RequestHeader& request) {
    const DeviceKind kind = kind_of(device());
    if (kind == DeviceKind::block && request.unit >= bpbs_.size())
        return {DeviceError::unknown_unit};
    const Shape shape =
        shape_of(kind, request, kind == DeviceKind::block ? +bpbs_[request.unit].sector_size : 0);
    if (shape.flow == Flow::refused || !is_promised(device(), request))
        return {DeviceError::unknown_command};
    if (shape.flow == Flow::from_device || shape.flow == Flow::to_device)
        return transfer(request, shape);
    return exchange(request, shape);
}

Result<RequestStatus> Link::call(AnyRequest& packet) {
    const bool is_cd = device().as_cd() != nullptr;
    const u8 unit = packet.header.unit;
    if (is_cd)
        packet.header.unit = subunit_;
    TRY(host_->call(header_, packet, wait_for(packet.header)));
    if (is_cd)
        packet.header.unit = unit;

    const RequestStatus status = packet.header.status;
    if (!status.done() && !status.failed() && !status.busy())
        return Error{Errc::device_fault, "it left a request without a status"};
    if (status.failed() && status.error() == DeviceError::invalid_disk_change)
        disc_changes_++;
    return status;
}

// One call, with at most a control block.
Result<RequestStatus> Link::exchange(RequestHeader& request, const Shape& shape) {
    AnyRequest packet = copy_of(request, shape);
    const AnyRequest asked = packet;
    const bool points = shape.flow != Flow::none || request.command == RequestCode::prefetch;
    const auto address = packet.at<Pointer32<u8>>(shape.pointer_at);
    if (points)
        packet.at<FarPointer>(shape.pointer_at) = Host::buffer;

    RequestStatus status;
    if (device().as_cd() != nullptr && is_ioctl(request.command)) {
        status = TRY(exchange_control_block(request.as<IoctlRequest>(), packet));
    } else {
        const Bytes block(address, address.get() != nullptr ? shape.size : 0);
        memory().write(Host::buffer, block);
        status = TRY(call(packet));
        if (is_ioctl(request.command) && packet.count() > shape.size)
            return false_count(packet.count());
        if (request.command != RequestCode::ioctl_output)
            memory().read(Host::buffer, block);
    }

    if (points)
        packet.at<Pointer32<u8>>(shape.pointer_at) = address;
    if (!bpbs_.empty() && request.command == RequestCode::media_check)
        packet.header.as<block::MediaCheck>().old_label = request.as<block::MediaCheck>().old_label;
    if (!bpbs_.empty() && request.command == RequestCode::build_bpb)
        status = take_new_bpb(asked.header.unit, packet);

    const Bytes results = bytes_of_request(request, shape).subspan(sizeof request);
    copy_bytes(results, Bytes(packet.rest).first(results.size()));
    if (request.command == RequestCode::get_logical_device ||
        request.command == RequestCode::set_logical_device)
        request.unit = packet.header.unit;
    return status;
}

Result<RequestStatus> Link::exchange_control_block(IoctlRequest& request, AnyRequest& packet) {
    using namespace cdrom;
    if (request.buffer.get() == nullptr)
        return {DeviceError::general_failure};
    const Bytes block(request.buffer, control_block_size(request, *request.buffer.get()));
    memory().write(Host::buffer, block);

    if (asks_for<SubChannels>(request.header, block)) {
        constexpr FarPointer sectors = Host::buffer + 16;
        const SubChannels wanted = view_as<SubChannels>(block);
        if (wanted.count > (buffer_size - sectors.offset) / sub_channel_size ||
            wanted.buffer.get() == nullptr)
            return {DeviceError::general_failure};
        memory().put(Host::buffer + (sizeof wanted.code + sizeof wanted.start), sectors);
        const RequestStatus status = TRY(call(packet));
        if (!status.failed())
            memory().read(sectors, {wanted.buffer, usize{wanted.count} * sub_channel_size});
        return status;
    }

    const RequestStatus status = TRY(call(packet));
    memory().read(Host::buffer, block);
    if (!status.failed() && asks_for<MediaChanged>(request.header, block) &&
        view_as<MediaChanged>(block).answer == MediaChanged::Answer::changed)
        disc_changes_++;
    return status;
}

// The sector size stays as INIT gave it: the kernel's buffers were measured by that.
RequestStatus Link::take_new_bpb(u8 unit, AnyRequest& packet) {
    const auto given = memory().get<Bpb>(packet.at<FarPointer>(offsetof(block::BuildBpb, bpb)));
    Bpb& bpb = bpbs_[unit];
    packet.header.as<block::BuildBpb>().bpb = &bpb;
    if (packet.header.status.failed())
        return packet.header.status;
    if (given.sector_size == bpb.sector_size)
        bpb = given;
    else if (given.media != bpb.media) // with the same byte, the rest need not be filled in
        return DeviceError::unknown_media;
    return packet.header.status;
}

// Moves a piece's start on by the sectors that are `done`.
void Link::aim(AnyRequest& piece, u32 done) {
    if (kind_of(device()) == DeviceKind::block) {
        auto& sectors = piece.header.as<block::Transfer>();
        sectors.set_start(sectors.start() + done);
        sectors.header.length =
            device().has(block::takes_32_bit_sectors) ? sizeof sectors : sectors.short_length;
    } else if (kind_of(device()) == DeviceKind::cd && done != 0) {
        auto& sectors = piece.header.as<cdrom::ReadLong>();
        if (sectors.interleave_size != 0)
            done += done / sectors.interleave_size * sectors.interleave_skip;
        sectors.start = min<u64>(u64{to_sector(sectors.addressing, sectors.start)} + done, ~0U);
        sectors.addressing = cdrom::Addressing::hsg;
    }
}

Result<RequestStatus> Link::transfer(RequestHeader& request, const Shape& shape) {
    const DeviceKind kind = kind_of(device());
    AnyRequest whole = copy_of(request, shape);
    const Bytes data(whole.header.as<IoctlRequest>().buffer, shape.size);
    const u32 wanted = whole.count();
    Le16& done = request.as<IoctlRequest>().count = 0;
    if (data.data() == nullptr && !data.empty())
        return {DeviceError::general_failure};
    if (kind == DeviceKind::block &&
        u64{whole.header.as<block::Transfer>().start()} + wanted >
            u64{1} << (device().has(block::takes_32_bit_sectors) ? 32 : 16))
        return {DeviceError::sector_not_found};

    u32 limit = kind != DeviceKind::character   ? sectors_piece / max<usize>(shape.item_size, 1)
                : shape.flow == Flow::to_device ? text_piece
                                                : wanted;
    if (kind == DeviceKind::cd && whole.header.as<cdrom::ReadLong>().interleave_skip != 0)
        limit = 1;
    while (true) {
        const u32 count = min(wanted - done, limit);
        const Bytes part = data.subspan(done * shape.item_size, count * shape.item_size);
        AnyRequest piece = whole;
        piece.at<FarPointer>(shape.pointer_at) = Host::buffer;
        piece.count() = count;
        aim(piece, done);
        if (shape.flow == Flow::to_device)
            memory().write(Host::buffer, part);
        const RequestStatus status = TRY(call(piece));
        if (piece.count() > count)
            return false_count(piece.count());

        // Many drivers leave the count alone when they fail. Single sectors then find the true one.
        const u32 moved = status.failed() && piece.count() == count ? 0 : +piece.count();
        if (shape.flow == Flow::from_device)
            memory().read(Host::buffer, part.first(moved * shape.item_size));
        done = done + moved;
        if (status.failed() && request.command == RequestCode::read_long && count > 1 &&
            to_error(status.error()).code == Errc::unreadable && moved == 0) {
            limit = 1;
            continue;
        }
        if (status.failed() || done == wanted || (kind == DeviceKind::character && moved < count))
            return status;
        if (moved == 0)
            return Error{Errc::device_fault, "it reported success, but moved no sectors"};
    }
}

} // namespace dos
