// An ATAPI CD drive: the PACKET protocol of ATA/ATAPI-6, 9.8, and ways to get it wrong.
#pragma once

#include "tests/host/support/channel_model.h"
#include "tests/host/support/mmc_model.h"

namespace model {

enum class Fault : u8 {
    none,
    lost_interrupt,
    early_interrupt, // comes while BSY is still set, and not again
    doubled_interrupt,
    stuck_busy, // until a reset, like the next
    stuck_drq,
    wrong_reason,
    empty_block,
    restarts, // by itself, as after a dip in its power
    // The rest happen only to reads.
    too_much_data,
    too_little_data,
    odd_block,
    dma_bus_error,
    dma_crc_error,
    dma_hangs,
    dma_cut_short,
    last = dma_cut_short,
};

class CdDrive final : public Drive {
public:
    enum class DrqType : u8 { microprocessor, interrupt, accelerated };
    struct Injection {
        Fault fault = Fault::none;
        // Step 0 asks for the packet, and each data block is one more. The status is the last.
        u32 step = 1;
        u32 commands = 1; // how many in a row are hit
    };
    struct Logged {
        u8 opcode;
        usize bytes; // that a read asked for
        bool by_dma;
        Nanoseconds time;
    };

    explicit CdDrive(Channel& cable) : Drive(cable) { set_signature(); }

    // A real drive spins up and then reports the change, which outlasts a reset.
    void insert(std::shared_ptr<Disc> disc, Nanoseconds spin_up = 0);
    // QEMU interrupts, says "no disc" once and then reports the change, unless it is reset first.
    void insert_like_qemu(std::shared_ptr<Disc> disc);

    MmcUnit unit;
    DrqType drq_type = DrqType::accelerated;
    usize packet_size = 12;
    u8 device_type = 5;
    usize block_size = 0xFFFE;     // unless the host's limit is lower
    bool announces_replies = true; // v86 leaves the host's limit in the byte count
    Nanoseconds seek_time = 100 * microsecond;
    Injection inject;
    u32 faults_injected = 0;
    std::vector<Logged> log;

private:
    enum Reason : u8 { wants_packet = 1, has_data = 2, has_status = 3 };

    void execute(u8 command) override;
    void set_signature() override;
    void block_was_read() override;
    void write_data(ConstBytes from) override;
    void read_data(Bytes to) override;
    void reset() override;

    void ask_for_packet();
    void run_packet();
    void next_block();
    void run_dma();
    void complete();
    void present(Reason reason, u8 new_status, bool with_interrupt);
    void present_late() { status = late_status_; }
    bool strikes(Fault fault);

    std::vector<u8> packet_;
    MmcUnit::Reply reply_;
    usize sent_ = 0;
    usize limit_ = 0;
    bool by_dma_ = false;
    bool awaiting_packet_ = false;
    bool jammed_ = false;
    bool reset_forgets_change_ = false;
    Fault fault_ = Fault::none;
    u32 steps_left_ = 0;
    u8 late_status_ = 0;
};

} // namespace model
