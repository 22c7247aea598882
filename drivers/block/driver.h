// The block driver: serves DOS requests for the units of one Store, one request at a time.
//
// It runs at interrupt time, so a request is served by a chain of Steps. Each ends by calling
// move() or flush(), naming the Step that follows, or by calling finish(). driver.cpp has the
// queue and the retries, and dispatch.cpp the Steps.
#pragma once

#include "drivers/block/partitions.h"
#include "drivers/block/requests.h"
#include "drivers/block/store.h"
#include "drivers/device.h"

namespace block {

class Driver final : public Device, StoreClient {
public:
    explicit Driver(Box<Store> store);

    void describe_unit(u8 unit, Writer& out) const override;
    Result<void> use_dma(bool wanted) override { return store_->use_dma(wanted); }

private:
    using Step = void (Driver::*)();
    using Action = StoreCommand::Action;

    struct Unit {
        Partition partition;
        Bpb bpb{};
        Result<void> recognised;
        bool ever_recognised = false; // or else it is never written
        bool changed = false;         // someone has written another BPB

        u32 scale() const { return bpb.sector_size / Store::sector_size; }
        u32 sector_count() const { return partition.extent.count / scale(); }
    };

    // A run of sectors, which goes to the store in as many commands as it takes.
    struct Run {
        Action action = Action::read;
        u32 sector = 0;
        Bytes data;
        Step then = nullptr;
        u32 limit = 0; // sectors in one command; it shrinks to close in on a bad one
        u32 moved = 0;
        u32 failures = 0;
        u32 time_outs = 0;
        RequestStatus status{};
    };

    void interrupt() override;
    void withdraw(RequestHeader& request) override;
    Error explain(DeviceError error) const override;
    void command_done() override;

    void move(Action action, u32 sector, Bytes data, Step then);
    void flush(Step then) { move(Action::flush, 0, {}, then); }
    void continue_run();
    void judge_command();
    void end_run(RequestStatus status);
    void finish(RequestStatus status);
    void finish(DeviceError code, const Error& why);
    void finish_with_run() { finish(run_.status); }
    void complete_with_count(RequestHeader& request, RequestStatus status, u32 count);

    Unit& unit() { return units_[active_->unit]; }
    Bytes boot_sector() { return Bytes(scratch_).first(Store::sector_size); }
    void read_boot_sector(const Unit& which, Step then);
    void examine(Unit& which);
    bool refuse_write();

    void dispatch();
    void init();
    void scan_on();
    void take_table();
    void take_boot_sector();
    void answer_init();
    void media_check();
    void build_bpb();
    void answer_bpb();
    void transfer();
    void end_transfer();
    void verify_on();
    void compare();
    static Step step_for(const GenericIoctl& request);
    template <class Block>
    Block& parameters();
    void get_parameters();
    void get_access();
    void get_transfer_limit();
    void flush_cache();
    void media_id();
    void exchange_media_id();
    void write_backup();

    Box<Store> store_;
    PartitionScan scan_;
    Unit units_[PartitionScan::max_units];
    BpbPointer bpb_table_[PartitionScan::max_units];
    u8 unit_count_ = 0;

    RequestHeader* active_ = nullptr;
    Step next_step_ = nullptr; // null while the store has a command
    bool dispatching_ = false;
    bool withdrawn_ = false;
    bool unflushed_ = false;
    u32 moved_ = 0; // the active request's, in the store's sectors
    Error why_;     // more about the last failure

    Run run_;
    StoreCommand command_;
    alignas(4) u8 scratch_[32 * KiB]{};
};

} // namespace block
