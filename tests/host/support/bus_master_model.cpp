#include "tests/host/support/bus_master_model.h"

#include "kernel/address.h"
#include "kernel/lib/endian.h"

namespace model {

namespace {

enum Offset : u16 { command_register = 0, status_register = 2, table_register = 4 };

struct Descriptor {
    Le32 address;
    Le16 size;
    Le16 flags;
};
constexpr u16 end_of_table = 0x8000;
constexpr u32 boundary = 64 * KiB;

} // namespace

u8 BusMaster::read(u16 port) {
    return port - port_ == status_register ? status_ : command_;
}

void BusMaster::write(u16 port, u8 value) {
    if (port - port_ == status_register) {
        const u8 kept = status_ & ~drives_capable & ~(value & (error | interrupt));
        status_ = kept | (value & drives_capable);
        return;
    }
    if (port - port_ != command_register)
        return machine_.violation("a write to a reserved bus master register");
    if (running() && ((command_ ^ value) & writes_memory) != 0)
        machine_.violation("the DMA direction changed while the engine ran");
    const bool was_running = running();
    command_ = value;
    if (!running())
        status_ &= ~active;
    else if (!was_running)
        load_table();
}

void BusMaster::write32(u16 port, u32 value) {
    if (port - port_ != table_register || running() || value % 4 != 0)
        machine_.violation("a PRD table address that is misplaced, unaligned or set while running");
    table_ = value;
}

void BusMaster::load_table() {
    if ((status_ & (error | interrupt)) == (error | interrupt))
        machine_.violation("DMA started without clearing the old status");
    status_ |= active;
    regions_.clear();
    for (u32 at = table_;; at += sizeof(Descriptor)) {
        if ((at + sizeof(Descriptor) - 1) / boundary != table_ / boundary)
            return machine_.violation("the PRD table crosses 64 KiB");
        const auto& entry = *static_cast<const Descriptor*>(pointer_at(at));
        const u32 size = entry.size == 0 ? boundary : u32{entry.size};
        if ((entry.address | size) % 2 != 0 || entry.address % boundary + size > boundary)
            return machine_.violation("a PRD region is odd or crosses 64 KiB");
        regions_.emplace_back(static_cast<u8*>(pointer_at(entry.address)), size);
        if ((entry.flags & end_of_table) != 0)
            return;
    }
}

void BusMaster::expect(usize size) {
    usize total = 0;
    for (const Bytes region : regions_)
        total += region.size();
    if (total != size)
        machine_.violation("the PRD table does not match the transfer");
}

bool BusMaster::to_memory(ConstBytes data) {
    if ((command_ & writes_memory) == 0)
        machine_.violation("DMA in the wrong direction");
    for (const Bytes region : regions_) {
        if (machine_.may_dma_into && !machine_.may_dma_into(region)) {
            machine_.violation("DMA into memory that no pending request owns");
            return false;
        }
        const usize size = min(region.size(), data.size());
        copy_bytes(region, data.first(size));
        data = data.subspan(size);
        if (size < region.size())
            return true; // and the engine stays active
    }
    status_ &= ~active;
    return data.empty();
}

void BusMaster::from_memory(Bytes data) {
    if ((command_ & writes_memory) != 0)
        machine_.violation("DMA in the wrong direction");
    for (const Bytes region : regions_) {
        const usize size = min(region.size(), data.size());
        copy_bytes(data, region.first(size));
        data = data.subspan(size);
    }
    status_ &= ~active;
}

} // namespace model
