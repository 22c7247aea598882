#include "dos/installed/install.h"

#include "dos/bios/code_page.h"
#include "dos/installed/link.h"
#include "dos/process/arena.h"
#include "fs/install.h"
#include "kernel/lib/key_set.h"
#include "kernel/log.h"

namespace dos {

namespace {

constexpr u16 load_segment = first_mcb + 1;
constexpr FarPointer image_start = far(load_segment, 0);
constexpr FarPointer end_of_memory = far(memory_top, 0);
constexpr usize max_headers = 32;
constexpr u8 max_units = 'Z' - 'A' + 1;

// A header whose INIT has succeeded.
struct Resident {
    FarPointer header;
    DeviceKind kind = DeviceKind::character;
    u8 units = 1;
    FarPointer bpbs;
};

class Loader {
public:
    explicit Loader(Host& host) : host_(host), memory_(host.pc().memory) {}

    Result<void> load(const Ref<File>& file);
    Result<void> write_command_line(StringView path, StringView arguments);
    Result<void> initialize_all();
    Result<void> install_all(StringView path);

private:
    bool in_image(FarPointer place, usize size) const {
        return place.linear() >= image_start.linear() &&
               place.linear() - image_start.linear() + size <= image_size_;
    }
    Result<void> check_header(FarPointer place) const;
    Result<Resident> initialize(FarPointer header);
    u8 next_drive() const;
    Result<bool> is_cd_driver(FarPointer header);
    template <class Block>
    Result<Block> ask(FarPointer header);
    Result<void> install(const Resident& resident, StringView path);

    Host& host_;
    Memory& memory_;
    u32 image_size_ = 0;
    Vector<Resident> residents_;
};

Result<void> Loader::load(const Ref<File>& file) {
    constexpr u16 owned_by_dos = 8;
    const Image image = TRY(Image::open(file));
    image_size_ = image.size();
    if (image.paragraphs() > memory_top - load_segment)
        return Error{Errc::over_limit, "the driver is too large for 640 KiB"};
    // All memory is the driver's to claim, so function 48h must have none to give.
    memory_.put<Le16>(far(first_mcb, offsetof(Mcb, owner)), owned_by_dos);
    return image.load(memory_, load_segment, load_segment);
}

// DOS gives all that follows the "=", in upper case. A '/' in the path would pass for a switch.
Result<void> Loader::write_command_line(StringView path, StringView arguments) {
    Text<Host::max_line + 2> name, line;
    write_as_cp437(name, path);
    for (const char c : name.view())
        line.put(c == '/' ? '\\' : c);
    line.write(arguments.empty() ? "" : " ");
    write_as_cp437(line, arguments);
    line.write("\r\n");
    if (line.overflowed())
        return Error{Errc::over_limit, "a DOS driver's line may have {} characters",
                     Host::max_line};
    for (usize i = 0; i < line.size(); i++)
        memory_.put(Host::command_line + i, upper_case(line.view()[i]));
    return {};
}

Result<void> Loader::check_header(FarPointer place) const {
    const auto header = memory_.get<RealHeader>(place);
    if (!in_image(place, sizeof(DeviceHeader)) ||
        !in_image(far(place.segment, header.strategy), 1) ||
        !in_image(far(place.segment, header.interrupt), 1))
        return Error{Errc::unknown_format, "not a device driver: a header points outside the file"};
    return {};
}

Result<void> Loader::initialize_all() {
    Error refusal;
    KeySet seen;
    for (FarPointer place = image_start; TRY(seen.insert(place.linear()));) {
        TRY(check_header(place));
        if (residents_.size() == max_headers)
            return Error{Errc::over_limit, "a file may hold {} drivers", max_headers};
        Result<Resident> resident = initialize(place);
        if (resident)
            TRY(residents_.push_back(*resident));
        else if (host_.is_dropped() || resident.error().code == Errc::cancelled)
            return resident.error();
        else
            refusal = resident.error();

        // Read only now, since INIT may change it. A flat file cannot know its own segment.
        const FarPointer next = memory_.get<RealHeader>(place).next;
        if (next.offset == RealHeader::end_of_chain)
            break;
        place = next.segment >= load_segment && in_image(next, sizeof(DeviceHeader))
                    ? next
                    : far(place.segment, next.offset);
    }
    return residents_.empty() ? refusal : Result<void>{};
}

Result<Resident> Loader::initialize(FarPointer header) {
    constexpr usize break_at = offsetof(InitRequest, break_address);
    constexpr usize arguments_at = offsetof(InitRequest, arguments);
    AnyRequest packet{InitRequest{}.header};
    InitRequest& request = packet.header.as<InitRequest>();
    request.first_drive = next_drive();
    packet.at<FarPointer>(break_at) = end_of_memory; // since DOS 5, how far it may go
    packet.at<FarPointer>(arguments_at) = Host::command_line;
    TRY(host_.call(header, packet, Host::Wait::for_a_person));

    const u32 end = packet.at<FarPointer>(break_at).linear();
    if (packet.header.status.failed())
        return Error{Errc::device_fault, "not installed: its INIT failed with error {}",
                     static_cast<u8>(packet.header.status.error())};
    if (end < header.linear() + sizeof(DeviceHeader))
        return Error{Errc::device_fault, "not installed: it chose not to stay in memory"};
    if (end > end_of_memory.linear())
        return Error{Errc::over_limit, "not installed: its break address is beyond 640 KiB"};

    const u16 attributes = memory_.get<RealHeader>(header).attributes;
    if ((attributes & DeviceHeader::is_character_device) == 0) {
        if (request.units == 0 || request.units > max_units)
            return Error{Errc::device_fault, "not installed: it has {} units", request.units};
        return Resident{header, DeviceKind::block, request.units,
                        packet.at<FarPointer>(arguments_at)};
    }
    if (TRY(is_cd_driver(header)))
        return Resident{header, DeviceKind::cd, memory_.get<RealHeader>(header).units};
    return Resident{header};
}

// The drive that a block device's first unit will be, once the file's earlier ones have theirs.
u8 Loader::next_drive() const {
    usize taken = 0;
    for (const Resident& each : residents_)
        taken += each.kind == DeviceKind::block ? each.units : 0;
    char letter = 'C';
    while (letter <= 'Z' && (fs::drive(letter) || taken-- > 0))
        letter++;
    return letter - 'A';
}

// A refusal gives an empty block.
template <class Block>
Result<Block> Loader::ask(FarPointer header) {
    AnyRequest packet{IoctlRequest{}.header};
    packet.at<FarPointer>(offsetof(IoctlRequest, buffer)) = Host::buffer;
    packet.count() = sizeof(Block);
    memory_.put(Host::buffer, Block{});
    TRY(host_.call(header, packet));
    return packet.header.status.failed() ? Block{} : memory_.get<Block>(Host::buffer);
}

// No attribute bit marks one. The header comes first, so that others are spared strange IOCTLs.
Result<bool> Loader::is_cd_driver(FarPointer header) {
    const auto real = memory_.get<RealHeader>(header);
    if ((real.attributes & DeviceHeader::takes_ioctl) == 0 || real.reserved != 0 ||
        real.drive_letter != 0 || real.units == 0 || real.units > max_units)
        return false;
    const Le32 address = TRY(ask<cdrom::HeaderAddress>(header)).address;
    return __builtin_bit_cast(FarPointer, address).linear() == header.linear() ||
           TRY(ask<cdrom::SectorSize>(header)).size == cdrom::cooked_sector_size;
}

Result<void> Loader::install(const Resident& resident, StringView path) {
    if (resident.kind != DeviceKind::cd) {
        Link& link = *TRY(make_link(host_, resident.header, resident.kind));
        if (resident.kind == DeviceKind::block)
            TRY(link.take_bpbs(resident.bpbs, resident.units));
        return fs::install(Ref<Device>(&link.device()), path);
    }
    Ref<Device> first;
    for (u8 subunit = 0; subunit < resident.units; subunit++) {
        const char letter = TRY(fs::free_letter(fs::first_cd_letter));
        if (subunit == 0)
            memory_.put<u8>(resident.header + offsetof(RealHeader, drive_letter), letter - 'A' + 1);
        const Ref<Device> device(
            &TRY(make_link(host_, resident.header, resident.kind, subunit))->device());
        TRY(fs::install(device, path));
        first = first ? first : device;
        first->take_precedence(); // they share a name, which means the first
        RequestHeader open{sizeof open, 0, RequestCode::open}; // as MSCDEX does; it may be refused
        (void)device->call(open);
        if (host_.is_dropped())
            return host_.why_dropped();
        kernel_log::note("{}: subunit {} of {}", letter, subunit, path);
    }
    return {};
}

Result<void> Loader::install_all(StringView path) {
    TRY(host_.start_task());
    for (const Resident& resident : residents_) {
        Result<void> installed = install(resident, path);
        if (host_.is_dropped())
            installed = host_.why_dropped();
        if (!installed) {
            host_.drop(installed.error());
            tasks::yield(); // for its task to take back what was installed
            return installed;
        }
    }
    return {};
}

} // namespace

Result<void> install_driver(const Ref<File>& file, StringView path, StringView arguments,
                            StringView directory) {
    const Ref<Host> host = TRY(make_ref<Host>());
    TRY(host->power_on(path.substr(max(path.rfind('/') + 1, path.rfind('\\') + 1)), directory));
    Loader loader(*host);
    TRY(loader.load(file));
    TRY(loader.write_command_line(path, arguments));
    const Result<void> initialized = loader.initialize_all();
    host->pc().bios.finish();
    const Result<void> saved = host->pc().files.commit_all();
    TRY(initialized);
    TRY(saved);
    return loader.install_all(path);
}

} // namespace dos
