// What the block driver does for each command code.
#include "drivers/block/boot_sector.h"
#include "drivers/block/driver.h"
#include "drivers/builtin.h"
#include "kernel/log.h"

namespace block {

namespace {

bool same_bytes(ConstBytes a, ConstBytes b) {
    return StringView(a) == StringView(b);
}

} // namespace

void Driver::dispatch() {
    RequestHeader& request = *active_;
    if (request.length < sizeof(RequestHeader))
        return finish(DeviceError::bad_length);
    if (request.command == RequestCode::init)
        return init();
    if (request.unit >= unit_count_)
        return finish(DeviceError::unknown_unit);

    switch (request.command) {
    case RequestCode::media_check:
        return media_check();
    case RequestCode::build_bpb:
        return build_bpb();
    case RequestCode::input:
    case RequestCode::output:
    case RequestCode::output_verify:
        return transfer();
    case RequestCode::open:
    case RequestCode::close:
    case RequestCode::reset_uncertain_media: // a fixed disk never sets that flag
        return finish(success);
    case RequestCode::removable_media:
        return finish(success.with(RequestStatus::busy_bit)); // which means "fixed"
    case RequestCode::get_logical_device:
    case RequestCode::set_logical_device:
        request.unit = 0; // the answer: this unit has only one letter
        return finish(success);
    case RequestCode::generic_ioctl:
    case RequestCode::check_generic_ioctl:
        if (const Step step = step_for(request.as<GenericIoctl>()))
            return request.command == RequestCode::generic_ioctl ? (this->*step)()
                                                                 : finish(success);
        [[fallthrough]];
    default: // for character devices, for CD drives, or ruled out by the attribute word
        return finish(DeviceError::unknown_command);
    }
}

void Driver::init() {
    if (unit_count_ != 0)
        return answer_init(); // the letters are given out, so the units must stay as they are
    const Result<void> ready = store_->configure(arguments_of(active_->as<InitRequest>()));
    if (!ready)
        return finish(DeviceError::general_failure, ready.error());
    scan_.start(store_->sector_count());
    scan_on();
}

// First the partition tables, then each unit's boot sector.
void Driver::scan_on() {
    if (!scan_.done())
        return move(Action::read, scan_.wanted_sector(), boot_sector(), &Driver::take_table);
    if (unit_count_ < scan_.partitions().size()) {
        units_[unit_count_] = {scan_.partitions()[unit_count_]};
        return read_boot_sector(units_[unit_count_], &Driver::take_boot_sector);
    }
    if (scan_.warning() != nullptr) {
        Text<100> disk;
        store_->describe(disk);
        kernel_log::note("{}: the partition table {}", disk, scan_.warning());
    }
    answer_init();
}

void Driver::take_table() {
    if (run_.status.failed() && run_.status.error() == DeviceError::not_ready)
        return finish_with_run();
    run_.status.failed() ? scan_.skip_unreadable() : scan_.take(boot_sector());
    scan_on();
}

void Driver::take_boot_sector() {
    if (run_.status.failed() && run_.status.error() == DeviceError::not_ready) {
        unit_count_ = 0;
        return finish_with_run();
    }
    examine(units_[unit_count_]);
    bpb_table_[unit_count_] = &units_[unit_count_].bpb;
    unit_count_++;
    scan_on();
}

void Driver::answer_init() {
    auto& request = active_->as<InitRequest>();
    request.units = unit_count_;
    request.break_address = reinterpret_cast<u8*>(this + 1);
    request.arguments = reinterpret_cast<u8*>(bpb_table_);
    finish(success);
}

void Driver::read_boot_sector(const Unit& which, Step then) {
    move(Action::read, which.partition.extent.first, boot_sector(), then);
}

// Takes in the boot sector that has just been read.
void Driver::examine(Unit& which) {
    const Partition& partition = which.partition;
    const Bpb& found = bpb_in(boot_sector());
    if (partition.why_not_fat != nullptr)
        which.recognised = Error{Errc::unknown_format, partition.why_not_fat};
    else if (run_.status.failed())
        which.recognised = Error{Errc::unreadable, "the boot sector cannot be read"};
    else
        which.recognised = recognise_volume(boot_sector());
    if (which.recognised &&
        u64{found.sector_count()} * found.sector_size > partition.extent.count * Store::sector_size)
        which.recognised = Error{Errc::damaged, "the volume is larger than its disk or partition"};

    which.changed = false;
    which.bpb = {};
    if (which.recognised) {
        which.ever_recognised = true;
        copy_bytes(bytes_of(which.bpb), boot_sector().subspan(bpb_offset, size_in_use(found)));
    } else { // a "hybrid": the right sizes, and an invalid media byte
        which.bpb.sector_size = Store::sector_size;
        which.bpb.large_sector_count = partition.extent.count;
    }
}

void Driver::media_check() {
    auto& request = active_->as<MediaCheck>();
    const bool same = unit().recognised && !unit().changed;
    request.answer = same ? MediaCheck::Answer::same : MediaCheck::Answer::changed;
    if (!same && request.header.length >= sizeof request)
        request.old_label = "NO NAME";
    finish(success);
}

void Driver::build_bpb() {
    read_boot_sector(unit(), &Driver::answer_bpb);
}

void Driver::answer_bpb() {
    if (run_.status.failed())
        return finish_with_run();
    examine(unit());
    if (!unit().recognised)
        return finish(DeviceError::unknown_media, unit().recognised.error());
    active_->as<BuildBpb>().bpb = &unit().bpb;
    finish(success);
}

// True if it has finished the request.
bool Driver::refuse_write() {
    if (!unit().ever_recognised)
        finish(DeviceError::unknown_media, unit().recognised.error());
    else if (const char* flaw = unit().partition.flaw)
        finish(DeviceError::write_protected, {Errc::write_protected, flaw});
    return active_ == nullptr;
}

void Driver::transfer() {
    const auto& request = active_->as<Transfer>();
    const bool writing = request.header.command != RequestCode::input;
    if (writing && refuse_write())
        return;
    if (u64{request.start()} + request.count > unit().sector_count())
        return finish(DeviceError::sector_not_found);
    const Bytes data(request.buffer, usize{request.count} * unit().bpb.sector_size);
    if (writing && request.start() == 0 && !data.empty())
        unit().changed |= !same_bytes(data.subspan(bpb_offset, size_in_use(unit().bpb)),
                                      bytes_of(unit().bpb).first(size_in_use(unit().bpb)));
    const u32 sector = unit().partition.extent.first + request.start() * unit().scale();
    move(writing ? Action::write : Action::read, sector, data, &Driver::end_transfer);
}

void Driver::end_transfer() {
    if (active_->command == RequestCode::output_verify && !run_.status.failed())
        return flush(&Driver::verify_on); // or else only the drive's cache would be verified
    moved_ = run_.moved;
    finish_with_run();
}

void Driver::verify_on() {
    const auto& request = active_->as<Transfer>();
    const usize left = request.count * unit().scale() - moved_;
    if (left == 0 || run_.status.failed())
        return finish_with_run();
    const u32 sector = unit().partition.extent.first + request.start() * unit().scale() + moved_;
    const Bytes room = Bytes(scratch_).first(min(sizeof scratch_, left * Store::sector_size));
    move(Action::read, sector, room, &Driver::compare);
}

void Driver::compare() {
    const u8* written = active_->as<Transfer>().buffer;
    for (usize i = 0; i < run_.moved; i++, moved_++)
        if (!same_bytes({written + usize{moved_} * Store::sector_size, Store::sector_size},
                        run_.data.subspan(i * Store::sector_size, Store::sector_size)))
            return finish(DeviceError::write_fault,
                          {Errc::device_fault, "write fault: a sector reads back wrong"});
    verify_on();
}

} // namespace block
