#include "fs/block_drive.h"

#include "fs/fat/mount.h"
#include "kernel/lib/crc32.h"
#include "kernel/log.h"

namespace fs {

namespace {

using Answer = block::MediaCheck::Answer;

constexpr char first_letter = 'C';
constexpr u32 max_buffers = 255;

bool may_write(RequestHeader& request) {
    constexpr u16 gets = 0x20; // in a generic IOCTL's function code; clear, it sets
    if (request.command == RequestCode::generic_ioctl)
        return (request.as<block::GenericIoctl>().function & gets) == 0;
    return request.command == RequestCode::output ||
           request.command == RequestCode::output_verify ||
           request.command == RequestCode::ioctl_output;
}

} // namespace

Result<Ref<Volume>> BlockDrive::volume() {
    const Mutex::Hold hold(mutex_);
    TRY(check_medium());
    if (!volume_) {
        fingerprint_ = TRY(fingerprint());
        volume_ = TRY(fat::mount(disk_, unit_.bpb()));
    }
    return volume_;
}

Result<Ref<Disk>> BlockDrive::disk() {
    const Mutex::Hold hold(mutex_);
    const Result<void> checked = check_medium();
    if (checked)
        return Ref<Disk>(disk_);
    if (checked.error().code != Errc::unknown_format)
        return checked.error();
    return Ref<Disk>(TRY(make_ref<BufferedDisk>(unit_))); // by the last BPB that the driver gave
}

// MS-DOS 2.0's sequence for every access other than a read or a write.
Result<void> BlockDrive::check_medium() {
    const Answer answer = TRY(unit_.media_check());
    if (answer == Answer::changed || (disk_ && disk_->retired()))
        forget_medium();
    const bool in_doubt = answer == Answer::not_sure && !(disk_ && disk_->has_dirty_buffers());
    if (in_doubt || needs_bpb_) {
        const Bpb old = unit_.bpb();
        if (disk_)
            disk_->drop_clean_buffers();
        Result<void> built = unit_.build_bpb();
        if (!built || !TRY(is_same_medium(old)))
            forget_medium();
        TRY(built);
        needs_bpb_ = false;
    }
    if (!disk_)
        disk_ = TRY(make_ref<BufferedDisk>(unit_));
    return {};
}

// Many drivers are never sure. Open files go on, as DOS lets them, unless the medium looks
// different; a volume that nobody is using is simply mounted afresh.
Result<bool> BlockDrive::is_same_medium(const Bpb& old) {
    if (!disk_ || __builtin_memcmp(&old, &unit_.bpb(), sizeof old) != 0)
        return false;
    if (volume_ && volume_->owners() == 1)
        volume_ = {};
    return !volume_ || TRY(fingerprint()) == fingerprint_;
}

// The start of the boot sector, where a volume has its serial number.
Result<u32> BlockDrive::fingerprint() {
    u8 start[128];
    TRY(disk_->read(0, start));
    Crc32 crc;
    crc.update(start);
    return crc.value();
}

void BlockDrive::forget_medium() {
    if (disk_)
        disk_->retire();
    volume_ = {};
    disk_ = {};
    needs_bpb_ = true;
}

Result<void> BlockDrive::send(RequestHeader& request, usize room) {
    const Mutex::Hold hold(mutex_);
    if (disk_ && !disk_->retired())
        TRY(disk_->flush());
    if (block::is_transfer(request.command) &&
        usize{request.as<block::Transfer>().count} * unit_.sector_size() > room)
        return Error{Errc::over_limit, "the request would move more than the buffer's {} KiB",
                     static_cast<u32>(room / KiB)};
    if (may_write(request))
        forget_medium();

    request.unit = unit_.number();
    if (!device().call(request) && !may_write(request))
        return {}; // a failed request is an answer like any other
    // These answers are given once, or change the sector size, so they must be heeded here too.
    if (request.command == RequestCode::media_check &&
        request.as<block::MediaCheck>().answer == Answer::changed)
        forget_medium();
    if (request.command == RequestCode::build_bpb) {
        const Bpb old = unit_.bpb();
        TRY(unit_.adopt(request.as<block::BuildBpb>()));
        if (__builtin_memcmp(&old, &unit_.bpb(), sizeof old) != 0)
            forget_medium();
    }
    return may_write(request) ? unit_.flush() : Result<void>();
}

Result<char> next_block_letter() {
    for (char letter = first_letter; letter <= 'Z'; letter++)
        if (!drive(letter))
            return letter;
    return Error{Errc::over_limit, "no drive letter is free"};
}

Result<void> add_block_device(const Ref<Device>& device, InitRequest& answered) {
    const auto* table = reinterpret_cast<block::BpbPointer*>(static_cast<u8*>(answered.arguments));
    if (answered.units == 0 || table == nullptr)
        return Error{Errc::device_fault, "the driver has no units"};
    // First, all that can show the driver to be unfit.
    Vector<Ref<BlockDrive>> drives;
    for (u8 number = 0; number < answered.units; number++) {
        BlockUnit unit(device, number);
        TRY(unit.start(table[number]));
        TRY(drives.push_back(TRY(make_ref<BlockDrive>(unit))));
    }
    device->set_unit_count(answered.units); // SYSINIT's job in DOS, not the driver's
    for (const Ref<BlockDrive>& each : drives) {
        const char letter = TRY(next_block_letter());
        TRY(assign_letter(letter, each));
        Text<120> description;
        each->describe(description);
        kernel_log::note("{}: {}", letter, description);
    }
    return {};
}

Result<void> set_buffer_count(u64 count) {
    if (count == 0 || count > max_buffers)
        return Error{Errc::invalid_argument, "the number of buffers is from 1 to {}", max_buffers};
    BufferedDisk::buffer_count = count;
    return {};
}

} // namespace fs
