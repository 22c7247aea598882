// The list of lists and the device headers, in real-mode memory.
#include "dos/devices/chain.h"

#include "dos/process/processes.h"
#include "dos/service.h"
#include "fs/install.h"

namespace dos {

namespace {

constexpr u16 header_paragraphs = sizeof(Proxy) / 16;
constexpr usize max_headers = (driver_workspace - device_headers) / header_paragraphs;
constexpr FarPointer nowhere = far(0xFFFF, 0xFFFF);
constexpr u8 drive_letters = 'Z' - 'A' + 1;

// Open files lie in the kernel, but programs walk this chain without a look at its first pointer.
struct EmptyFileTable {
    FarPointer next = nowhere;
    Le16 entries{0};
};
constexpr FarPointer empty_file_table = far(list_of_lists.segment, 0xCC);

// As in DOS 5, from the word before it. The tables that are `nowhere` lie in the kernel.
struct ListOfLists {
    Le16 first_block = first_mcb;
    FarPointer drive_parameters = nowhere;
    FarPointer file_table = empty_file_table;
    FarPointer clock, console;
    Le16 largest_sector{0};
    FarPointer buffers = nowhere;
    FarPointer directories = nowhere;
    FarPointer fcb_table = empty_file_table;
    Le16 protected_fcbs{0};
    u8 block_units = 0;
    u8 last_drive = drive_letters;
};
constexpr FarPointer list_start = far(list_of_lists.segment, 0x24);
constexpr FarPointer nul_header = list_start + sizeof(ListOfLists);
static_assert(nul_header == list_of_lists + 0x22);
// NUL's header is part of the list, so the rest of its Proxy has to stand clear of that.
constexpr FarPointer nul_proxy = far(nul_header.segment, 0x100);

FarPointer proxy_in(u16 segment) {
    return segment == nul_proxy.segment ? nul_proxy : far(segment, 0);
}

template <class Visit>
void for_each_drive(Visit visit) {
    for (u8 number = 0; number < drive_letters; number++)
        if (Result<Ref<fs::Drive>> drive = fs::drive(static_cast<char>('A' + number)))
            visit(number, Devices::Target(**drive));
}

Result<void> get_list_of_lists(Computer& pc) {
    pc.cpu.es = list_of_lists.segment;
    pc.cpu.bx = list_of_lists.offset;
    return {};
}

constexpr Service services[] = {{0x21, 0x52, get_list_of_lists}};
const ServiceTable table{services};

} // namespace

Devices::Target::Target(fs::Drive& drive) : device(&fs::device_of(drive)), disk(drive.as_block()) {}

Result<void> Devices::power_on() {
    for (Device* device = Device::first(); device != nullptr; device = device->next())
        TRY(write_header(*device));
    ListOfLists list;
    if (Device* clock = Device::with_role(DeviceHeader::is_clock))
        list.clock = TRY(place_of(*clock));
    if (Device* console = Device::with_role(DeviceHeader::is_standard_input))
        list.console = TRY(place_of(*console));
    for_each_drive([&](u8 /*number*/, const Target& target) {
        if (!target.disk)
            return;
        list.block_units++;
        list.largest_sector = max<u16>(list.largest_sector, target.disk->unit().sector_size());
    });
    pc_.memory.put(list_start, list);
    pc_.memory.put(empty_file_table, EmptyFileTable{});
    return {};
}

Result<FarPointer> Devices::header_of(Device& device) {
    const usize known = shown_.size();
    const FarPointer place = TRY(place_of(device));
    if (shown_.size() != known) // a job has added it since the program began
        TRY(power_on());
    return place;
}

Result<FarPointer> Devices::place_of(Device& device) {
    if (&device == Device::first())
        return nul_header;
    usize index = 0;
    while (index < shown_.size() && shown_[index] != &device)
        index++;
    if (index == max_headers)
        return Error{Errc::over_limit, "a DOS program can see {} devices", max_headers};
    if (index == shown_.size())
        TRY(shown_.push_back(&device));
    return far(device_headers + index * header_paragraphs, 0);
}

Result<void> Devices::write_header(Device& device) {
    const FarPointer place = TRY(place_of(device));
    const FarPointer base = proxy_in(place.segment);
    Proxy proxy;
    proxy.save_offset.address = base.offset + offsetof(Proxy, request);
    proxy.save_segment.address = proxy.save_offset.address + sizeof(Le16);

    RealHeader& header = proxy.header;
    header.next = device.next() != nullptr ? TRY(place_of(*device.next())) : nowhere;
    header.attributes = device.header().attributes;
    header.strategy = base.offset + offsetof(Proxy, save_offset);
    header.interrupt = base.offset + offsetof(Proxy, call_far);
    if (kind_of(device) != DeviceKind::block)
        __builtin_memcpy(header.name, device.header().name, sizeof header.name);
    for_each_drive([&](u8 number, const Target& target) {
        if (target.device.get() != &device)
            return;
        if (target.disk) {
            header.name[0]++;
        } else {
            header.drive_letter = number + 1;
            header.units = 1;
        }
    });
    pc_.memory.put(base, proxy);
    pc_.memory.write(place, bytes_of(header).first(sizeof(DeviceHeader)));
    return {};
}

Result<void> Devices::serve_far_call() {
    const u16 segment = pc_.cpu.cs;
    const usize index = static_cast<u16>(segment - device_headers) / header_paragraphs;
    Device* device = Device::first();
    if (segment != nul_proxy.segment) {
        if (index >= shown_.size())
            return pc_.fault("a call into the ROM");
        while (device != nullptr && device != shown_[index])
            device = device->next();
    }
    const auto packet = pc_.memory.get<Proxy>(proxy_in(segment)).request;
    if (packet.is_null())
        return pc_.fault("a driver's interrupt routine was called before its strategy");

    if (device != nullptr && kind_of(*device) != DeviceKind::block)
        return carry(*device, packet);
    const u8 unit = pc_.memory.get<RequestHeader>(packet).unit;
    Ref<fs::BlockDrive> disk;
    for_each_drive([&](u8 /*number*/, const Target& target) {
        if (target.device.get() == device && target.disk->unit().number() == unit)
            disk = target.disk;
    });
    if (disk)
        return carry(*disk, packet);
    const RequestStatus no_such_unit = DeviceError::unknown_unit;
    pc_.memory.put(packet + offsetof(RequestHeader, status),
                   no_such_unit.with(RequestStatus::done_bit));
    return {};
}

} // namespace dos
