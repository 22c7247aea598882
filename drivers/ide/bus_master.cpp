#include "drivers/ide/bus_master.h"

#include "kernel/address.h"

namespace ide {

namespace {

enum Offset : u16 { command = 0, status = 2, table_address = 4 };

constexpr u8 start_bit = 0x01;
constexpr u8 active_bit = 0x01;
constexpr u8 error_bit = 0x02;
constexpr u8 interrupt_bit = 0x04;
constexpr u16 last_region = 0x8000;

} // namespace

bool BusMaster::can_carry(ConstBytes buffer) const {
    return present() && !buffer.empty() && buffer.size() <= max_transfer &&
           (address_of(buffer.data()) | buffer.size()) % 4 == 0;
}

void BusMaster::prepare(ConstBytes buffer, Direction direction) {
    CHECK(can_carry(buffer));
    // At most one half of the room crosses a boundary.
    Region* table = room_for_table_;
    if (address_of(table) % boundary + max_regions * sizeof(Region) > boundary)
        table += max_regions;

    // The table must match the transfer exactly: Bochs reads on until a longer one is full.
    for (Region* region = table; !buffer.empty(); region++) {
        const u32 address = address_of(buffer.data());
        const usize size = min(buffer.size(), boundary - address % boundary);
        buffer = buffer.subspan(size);
        *region = {address, static_cast<u16>(size), buffer.empty() ? last_region : u16{0}};
    }
    direction_ = direction;
    ports_.out32(port_ + table_address, address_of(table));
    ports_.out8(port_ + command, static_cast<u8>(direction));
    ports_.out8(port_ + status, error_bit | interrupt_bit); // writing 1 clears them
}

void BusMaster::start() {
    ports_.out8(port_ + command, static_cast<u8>(direction_) | start_bit);
}

BusMaster::Ending BusMaster::stop() {
    const u8 state = ports_.in8(port_ + status); // first, because stopping clears "active"
    ports_.out8(port_ + command, static_cast<u8>(direction_));
    if ((state & error_bit) != 0)
        return Ending::bus_error;
    return (state & active_bit) != 0 ? Ending::cut_short : Ending::complete;
}

} // namespace ide
