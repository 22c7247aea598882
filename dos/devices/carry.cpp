// Carries a program's request to a kernel device. The device sees only copies, so nothing that the
// program does or has left in its packet can harm it.
#include "dos/computer.h"
#include "dos/devices/chain.h"
#include "drivers/cdrom/cd_device.h"
#include "kernel/cpu.h"

namespace dos {

namespace {

using Flow = Shape::Flow;

// A failed request is an answer like any other. Only Ctrl-C is an Error.
Result<void> send(const Devices::Target& target, RequestHeader& request, usize room = 0) {
    request.status = {};
    const Result<void> sent =
        target.disk ? target.disk->send(request, room) : target.device->call(request);
    if (sent.error().code == Errc::cancelled)
        return sent;
    if (!sent && !request.status.failed())
        request.status = DeviceError::general_failure;
    return {};
}

Result<void> refuse(AnyRequest& packet, DeviceError why) {
    packet.header.status = why;
    return {};
}

bool make_room(Vector<u8>& buffer, u64 size) {
    return size <= Memory::size && buffer.resize(max<usize>(size, 1));
}

// So that what lies behind a short packet or block is not touched.
void write_changes(Memory& memory, FarPointer to, ConstBytes now) {
    for (usize i = 0; i < now.size(); i++) {
        const FarPointer place = far(to.segment + (to.offset + i) / 16, (to.offset + i) % 16);
        if (memory.get<u8>(place) != now[i])
            memory.put(place, now[i]);
    }
}

} // namespace

Devices::~Devices() {
    // Not Device::call, which would withdraw the request after a Ctrl-C.
    for (const Ref<Device>& device : locked_) {
        cdrom::LockDoor unlock;
        IoctlRequest request{.buffer = &unlock.code, .count = sizeof unlock};
        request.header.command = cdrom::LockDoor::direction;
        const InterruptLock lock;
        device->strategy(request.header);
        while (!request.header.status.done())
            tasks::sleep_on(&request.header);
    }
}

Result<Devices::Answer> Devices::ioctl(const Target& target, RequestCode command, FarPointer block,
                                       u16 count) {
    AnyRequest packet{{sizeof(IoctlRequest), 0, command}};
    packet.at<FarPointer>(offsetof(IoctlRequest, buffer)) = block;
    packet.count() = count;
    TRY(carry(target, packet));
    return Answer{packet.header.status, packet.count()};
}

Result<Devices::Answer> Devices::generic_ioctl(const Target& target, RequestCode command) {
    using block::GenericIoctl;
    const Cpu& cpu = pc_.cpu;
    AnyRequest packet{GenericIoctl{}.header};
    packet.header.command = command;
    packet.header.as<GenericIoctl>().function = cpu.cx;
    packet.header.as<GenericIoctl>().unused = join(cpu.di, cpu.si);
    packet.at<FarPointer>(offsetof(GenericIoctl, parameters)) = cpu.ds_dx();
    TRY(carry(target, packet));
    return Answer{packet.header.status};
}

Result<RequestStatus> Devices::read_sectors(const Target& target, u32 start, u16 count,
                                            FarPointer buffer) {
    AnyRequest packet{block::Transfer{}.header};
    auto& transfer = packet.header.as<block::Transfer>();
    transfer.media = target.disk->unit().bpb().media;
    transfer.count = count;
    transfer.set_start(start);
    packet.at<FarPointer>(offsetof(block::Transfer, buffer)) = buffer;
    TRY(carry(target, packet));
    return packet.header.status;
}

Result<void> Devices::carry(const Target& target, FarPointer packet) {
    auto given = pc_.memory.get<AnyRequest>(packet);
    AnyRequest answered = given;
    answered.header.length = max<u8>(given.header.length, sizeof(RequestHeader));
    TRY(carry(target, answered));

    answered.header.length = given.header.length;
    answered.header.next_in_system = given.header.next_in_system;
    answered.header.next_for_device = given.header.next_for_device;
    for (usize i = 0; i < sizeof given; i++)
        if (answered.at<u8>(i) != given.at<u8>(i))
            pc_.memory.put(packet + i, answered.at<u8>(i));
    return {};
}

// `packet` holds far pointers before and after.
Result<void> Devices::carry(const Target& target, AnyRequest& packet) {
    RequestHeader& request = packet.header;
    const Shape shape = shape_of(kind_of(*target.device), request,
                                 target.disk ? target.disk->unit().sector_size() : 0);
    auto& label = packet.at<FarPointer>(offsetof(block::MediaCheck, old_label));
    auto& bpb = packet.at<FarPointer>(offsetof(block::BuildBpb, bpb));
    const FarPointer old_label = label;

    if (request.command == RequestCode::init) // it has been, and must not be again
        request.status = success;
    else if (shape.flow == Flow::refused)
        request.status = DeviceError::unknown_command;
    else if (shape.flow == Flow::none)
        TRY(send(target, request));
    else
        TRY(send_with_buffer(target, packet, shape));
    request.status = request.status.with(RequestStatus::done_bit);

    if (!target.disk || request.status.failed())
        return {};
    const FarPointer proxy = TRY(header_of(*target.device));
    if (request.command == RequestCode::media_check && !(label == old_label))
        label = proxy + offsetof(Proxy, label);
    if (request.command == RequestCode::build_bpb) {
        bpb = proxy + offsetof(Proxy, bpb);
        pc_.memory.put(bpb, target.disk->unit().bpb());
    }
    return {};
}

Result<void> Devices::send_with_buffer(const Target& target, AnyRequest& packet,
                                       const Shape& shape) {
    const auto address = packet.at<FarPointer>(shape.pointer_at);
    const bool is_control_block =
        target.device->as_cd() != nullptr && is_ioctl(packet.header.command);
    const usize size = is_control_block ? control_block_size(packet.header.as<IoctlRequest>(),
                                                             pc_.memory.get<u8>(address))
                                        : shape.size;
    Vector<u8> buffer;
    if (!make_room(buffer, is_control_block ? max(size, cdrom::max_control_block_size) : size)) {
        if (shape.item_size != 0)
            packet.count() = 0;
        return refuse(packet, DeviceError::general_failure);
    }
    // Even for a read: a driver that fails may leave the count as it was.
    pc_.memory.read(address, buffer.span());

    packet.at<Pointer32<u8>>(shape.pointer_at) = buffer.begin();
    TRY(is_control_block ? send_control_block(target, packet, buffer.span())
                         : send(target, packet.header, size));
    packet.at<FarPointer>(shape.pointer_at) = address;

    if (shape.flow == Flow::both_ways)
        write_changes(pc_.memory, address, buffer.span().first(size));
    if (shape.flow == Flow::from_device)
        pc_.memory.write(address, buffer.span().first(min(size, packet.count() * shape.item_size)));
    return {};
}

// Two CD control blocks hold pointers, and one has an effect that must not outlast a crash.
Result<void> Devices::send_control_block(const Target& target, AnyRequest& packet, Bytes block) {
    using namespace cdrom;
    RequestHeader& request = packet.header;
    if (asks_for<LockDoor>(request, block))
        return send_door_lock(target, packet, view_as<LockDoor>(block).lock != 0);
    if (asks_for<Eject>(request, block) || asks_for<ResetDrive>(request, block))
        return send_door_lock(target, packet, false);
    if (asks_for<HeaderAddress>(request, block)) {
        FarPointer header = TRY(header_of(*target.device));
        TRY(send(target, request));
        if (!request.status.failed())
            copy_bytes(block.subspan(sizeof(HeaderAddress::code)), bytes_of(header));
        return {};
    }
    if (!asks_for<SubChannels>(request, block))
        return send(target, request);

    auto& wanted = *reinterpret_cast<SubChannels*>(block.data());
    const u64 size = u64{wanted.count} * sub_channel_size;
    Vector<u8> sectors;
    if (!make_room(sectors, size))
        return refuse(packet, DeviceError::general_failure);
    const Pointer32<u8> address = replace(wanted.buffer, sectors.begin());
    TRY(send(target, request));
    wanted.buffer = address;
    if (!request.status.failed())
        pc_.memory.write(__builtin_bit_cast(FarPointer, address), sectors.span().first(size));
    return {};
}

// A door that was locked already is not the program's to answer for.
Result<void> Devices::send_door_lock(const Target& target, AnyRequest& packet, bool lock) {
    using cdrom::DeviceStatus;
    if (lock) {
        Result<DeviceStatus> before = target.device->as_cd()->ioctl<DeviceStatus>();
        if (!before || (before->bits & DeviceStatus::door_unlocked) != 0)
            TRY(note_lock(target.device, true));
    }
    TRY(send(target, packet.header));
    return lock || packet.header.status.failed() ? Result<void>{} : note_lock(target.device, false);
}

Result<void> Devices::note_lock(const Ref<Device>& device, bool held) {
    for (Ref<Device>& each : locked_) {
        if (each.get() == device.get()) {
            each = locked_.back();
            locked_.pop_back();
            break;
        }
    }
    return held ? locked_.push_back(device) : Result<void>{};
}

} // namespace dos
