// The block driver's generic IOCTL functions.
#include "drivers/block/boot_sector.h"
#include "drivers/block/driver.h"

namespace block {

namespace {

constexpr u32 transfer_limit = 4 * MiB; // so that one request does not keep others waiting long
constexpr u32 max_cylinders = 0xFFFF;

} // namespace

Driver::Step Driver::step_for(const GenericIoctl& request) {
    switch (request.wanted()) {
    case Function::get_parameters:
        return &Driver::get_parameters;
    case Function::get_media_id:
    case Function::set_media_id:
        return &Driver::media_id;
    case Function::get_access:
        return &Driver::get_access;
    case Function::flush_cache:
        return &Driver::flush_cache;
    case Function::get_transfer_limit:
        return &Driver::get_transfer_limit;
    default:
        return nullptr;
    }
}

template <class Block>
Block& Driver::parameters() {
    return *reinterpret_cast<Block*>(static_cast<u8*>(active_->as<GenericIoctl>().parameters));
}

void Driver::get_parameters() {
    Bpb& bpb = unit().bpb;
    auto& answer = parameters<DeviceParameters>();
    const u32 cylinder_size = max<u32>(1, u32{bpb.heads} * bpb.sectors_per_track);
    answer = {.special_functions = answer.special_functions,
              .device_type = DeviceParameters::fixed_disk,
              .attributes = DeviceParameters::not_removable,
              .cylinders = min(divide_up(unit().sector_count(), cylinder_size), max_cylinders)};
    copy_bytes(answer.bpb, bytes_of(bpb).first(sizeof answer.bpb));
    finish(success);
}

void Driver::get_access() {
    parameters<Access>().allowed = unit().recognised ? 1 : 0;
    finish(success);
}

void Driver::get_transfer_limit() {
    parameters<TransferLimit>().bytes = transfer_limit;
    finish(success);
}

void Driver::flush_cache() {
    flush(&Driver::finish_with_run);
}

void Driver::media_id() {
    if (active_->as<GenericIoctl>().wanted() == Function::get_media_id || !refuse_write())
        read_boot_sector(unit(), &Driver::exchange_media_id);
}

void Driver::exchange_media_id() {
    if (run_.status.failed())
        return finish_with_run();
    BootExtension& extension = extension_in(boot_sector());
    if (!unit().recognised || unit().changed || extension.signature != BootExtension::has_id)
        return finish(DeviceError::unknown_media);
    if (active_->as<GenericIoctl>().wanted() == Function::get_media_id) {
        parameters<MediaId>().id = extension.id;
        return finish(success);
    }
    extension.id = parameters<MediaId>().id;
    move(Action::write, unit().partition.extent.first, boot_sector(), &Driver::write_backup);
}

void Driver::write_backup() {
    const u32 backup = unit().bpb.backup_boot_sector; // 0 except on FAT32
    if (run_.status.failed() || backup == 0 ||
        backup >= min<u32>(unit().bpb.reserved_sectors, unit().sector_count()))
        return finish_with_run();
    move(Action::write, unit().partition.extent.first + backup * unit().scale(), boot_sector(),
         &Driver::finish_with_run);
}

} // namespace block
