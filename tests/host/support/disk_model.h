// An ATA disk with a write cache (ATA/ATAPI-6, 9.4 to 9.7), and ways for it to go wrong.
#pragma once

#include "tests/host/support/channel_model.h"

#include <map>
#include <set>

namespace model {

class DiskDrive final : public Drive {
public:
    static constexpr usize sector_size = 512;
    using Sector = std::array<u8, sector_size>;
    enum class Fault : u8 {
        none,
        lost_interrupt,
        doubled_interrupt,
        stuck_busy,
        ends_early,
        dma_bus_error,
        dma_crc_error,
    };
    struct Logged {
        u8 opcode;
        Nanoseconds time;
    };

    using Drive::Drive;

    // As a read would find it. Those never written are zero.
    Sector sector(u64 number) const;

    u64 sectors = 10'000;
    bool has_lba48 = true;
    u8 max_multiple = 16;
    bool refuses_multiple = false;
    bool write_protected = false;
    Nanoseconds flush_time = millisecond;
    std::map<u64, Sector> platter, cache; // a power cut would lose the cache
    std::set<u64> bad;                    // can be neither read nor written
    std::set<u64> forgetful;              // ignore a write, and do not say so
    Fault fault = Fault::none;
    u32 faulty_commands = 1;
    std::vector<Logged> log;

private:
    void execute(u8 command) override;
    void block_was_read() override;
    void write_data(ConstBytes from) override;
    void reset() override;

    void describe_self();
    void start_transfer(u8 command);
    bool next_block();
    void offer_block();
    void ask_for_block();
    void store_block();
    void run_dma();
    void flush();
    void complete();
    void fail(u8 why);
    void signal();

    u8 multiple_ = 0;
    bool writing_ = false;
    bool first_block_ = false;
    u64 next_ = 0;
    u32 left_ = 0;
    u32 block_sectors_ = 0;
    std::vector<u8> data_;
    Fault fault_ = Fault::none;
};

} // namespace model
