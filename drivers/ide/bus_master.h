// One channel's DMA engine (SFF-8038i). It follows a table of memory regions, the PRD table.
#pragma once

#include "kernel/lib/types.h"
#include "kernel/ports.h"

namespace ide {

class BusMaster : Pinned {
public:
    static constexpr usize max_transfer = 4 * MiB;

    enum class Direction : u8 { to_drive = 0x00, to_memory = 0x08 };
    enum class Ending : u8 { complete, cut_short, bus_error };

    // A `port` of 0 means that the channel has none.
    BusMaster(Ports& ports, u16 port) : ports_(ports), port_(port) {}

    bool present() const { return port_ != 0; }
    bool can_carry(ConstBytes buffer) const;
    void prepare(ConstBytes buffer, Direction direction);
    void start();
    // After this the engine no longer touches the buffer.
    Ending stop();

private:
    struct Region {
        u32 address;
        u16 size; // 0 means 64 KiB
        u16 flags;
    };
    // Neither a region nor the table itself may cross a 64 KiB boundary.
    static constexpr usize boundary = 64 * KiB;
    static constexpr usize max_regions = max_transfer / boundary + 1;

    Ports& ports_;
    u16 port_;
    Direction direction_ = Direction::to_memory;
    Region room_for_table_[2 * max_regions]{};
};

} // namespace ide
