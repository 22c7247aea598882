// Drives that misbehave: each fault by itself, then all of them at random.
#include "tests/host/drivers/rig.h"

#include <cstdlib>
#include <random>

namespace {

constexpr u32 for_ever = ~0U;

// The parameter says whether DMA is used.
class BadDrive : public Rig, public testing::WithParamInterface<bool> {
protected:
    BadDrive() {
        drive.block_size = 4096;
        boot_and_settle(GetParam());
    }
    // Injects the fault at each step of a read in turn, and returns the resets that each cost.
    u32 survives(Fault fault, u32 first_step = 0) {
        constexpr u32 steps = 4;
        for (u32 step = first_step; step < steps; step++) {
            const auto before = machine.now;
            drive.inject = {fault, step};
            EXPECT_EQ(run(cd, 7 + step, 4), done) << "step " << step;
            EXPECT_LT(machine.now - before, 11 * second);
        }
        EXPECT_EQ(drive.faults_injected, steps - first_step);
        return cable.resets / (steps - first_step);
    }
    void fails_in_time_then_recovers(u16 error) {
        const auto before = machine.now;
        Read ahead(0, 4);
        cd.driver->strategy(ahead.request.header);
        EXPECT_EQ(run(cd, 4, 4), failed | error);
        EXPECT_EQ(ahead.status(), failed | error);
        EXPECT_TRUE(ahead.is_true_to(cd.disc()));
        EXPECT_LT(machine.now - before, 30 * second);
        drive.inject = {};
        drive.dead_value = model::Drive::alive;
        EXPECT_EQ(run(cd, 0, 8), done);
    }
    void reads_in_blocks_of(usize size) {
        drive.block_size = size;
        EXPECT_EQ(run(cd, 3, 9), done);
        EXPECT_EQ(drive.log.size(), 1U);
    }

    Cd& cd = plug_cd(0, 0);
    Cd& neighbour = plug_cd(0, 1);
    model::CdDrive& drive = *cd.drive;
    model::Channel& cable = *cables[0].model;
};

TEST_P(BadDrive, LostInterrupt) {
    EXPECT_LE(survives(Fault::lost_interrupt, 1), 1U);
}

TEST_P(BadDrive, EarlyInterrupt) {
    EXPECT_EQ(survives(Fault::early_interrupt), 0U);
}

TEST_P(BadDrive, DoubledInterrupt) {
    EXPECT_EQ(survives(Fault::doubled_interrupt), 0U);
}

TEST_P(BadDrive, SpuriousInterruptsAtEveryMoment) {
    Read read(0, 16);
    cable.pulse();
    machine.run_for(millisecond);
    cd.driver->strategy(read.request.header);
    while (!read.done()) {
        cable.pulse();
        machine.step();
        machine.step();
    }
    EXPECT_EQ(read.status(), done);
    EXPECT_TRUE(read.is_true_to(cd.disc()));
    EXPECT_EQ(cable.resets, 0U);
}

TEST_P(BadDrive, BusyStuckOnce) {
    EXPECT_EQ(survives(Fault::stuck_busy), 1U);
}

TEST_P(BadDrive, DrqStuckOnce) {
    drive.inject = {Fault::stuck_drq, 1};
    EXPECT_EQ(run(cd, 0, 4), done);
    EXPECT_EQ(cable.resets, 1U);
}

TEST_P(BadDrive, BusyStuckInEveryCommand) {
    drive.inject = {Fault::stuck_busy, 1, for_ever};
    fails_in_time_then_recovers(0x02);
}

TEST_P(BadDrive, DrqStuckInEveryCommand) {
    drive.inject = {Fault::stuck_drq, 0, for_ever};
    fails_in_time_then_recovers(0x02);
}

TEST_P(BadDrive, WrongInterruptReason) {
    survives(Fault::wrong_reason);
}

TEST_P(BadDrive, RestartsInMidTransfer) {
    survives(Fault::restarts);
}

TEST_P(BadDrive, Status00ForEver) {
    drive.dead_value = 0x00;
    fails_in_time_then_recovers(0x0C);
}

TEST_P(BadDrive, Status00AfterThePacketIsNoSuccess) {
    cdrom::MediaChanged block;
    IoctlRequest request{.buffer = bytes_of(block).data(), .count = sizeof block};
    cd.driver->strategy(request.header);
    drive.dead_value = 0x00;
    cable.pulse();
    EXPECT_FALSE(cd.driver->wait(request.header));
}

TEST_P(BadDrive, Status80ForEver) {
    drive.dead_value = 0x80;
    fails_in_time_then_recovers(0x02);
}

TEST_P(BadDrive, StatusFFForEver) {
    drive.dead_value = 0xFF;
    fails_in_time_then_recovers(0x02);
}

TEST_P(BadDrive, TheSlaveIsSelectedAgainAfterAReset) {
    neighbour.drive->inject = {Fault::stuck_busy};
    EXPECT_EQ(run(neighbour, 0, 4), done);
    EXPECT_EQ(cable.resets, 1U);
}

TEST_P(BadDrive, ADeadSlaveLeavesTheMasterWorking) {
    neighbour.drive->dead_value = 0x80;
    Read doomed(0, 4);
    neighbour.driver->strategy(doomed.request.header);
    EXPECT_EQ(run(cd, 0, 4), done);
    finish(doomed);
    EXPECT_EQ(doomed.status(), failed | 0x02);
}

TEST_P(BadDrive, CancellingARetryDoesNotFailTheRequestsBehind) {
    drive.inject = {Fault::stuck_busy, 1, 2};
    Read unwanted(0, 4);
    cd.driver->strategy(unwanted.request.header);
    machine.run_for(11 * second);
    cd.driver->cancel(unwanted.request.header);
    EXPECT_EQ(run(cd, 4, 4), done);
}

TEST_P(BadDrive, MoreDataThanAskedFor) {
    survives(Fault::too_much_data);
}

TEST_P(BadDrive, LessDataThanAskedFor) {
    drive.inject = {Fault::too_little_data, 1, for_ever};
    fails_in_time_then_recovers(0x0C);
}

TEST_P(BadDrive, BecomingReadyForSomeSeconds) {
    drive.unit.ready_at = machine.now + 8 * second;
    Read patient(0, 4);
    cd.driver->strategy(patient.request.header);
    EXPECT_EQ(run(neighbour, 0, 4), done);
    EXPECT_FALSE(patient.done());
    finish(patient);
    EXPECT_EQ(patient.status(), done);
    EXPECT_LT(machine.now, drive.unit.ready_at + second);
}

TEST_P(BadDrive, NeverBecomingReady) {
    drive.unit.ready_at = model::never;
    EXPECT_EQ(run(cd, 0, 4), failed | 0x02);
    EXPECT_LT(machine.now, 30 * second);
}

TEST_P(BadDrive, ResetInMidTransferWithBothQueuesFull) {
    drive.inject = {Fault::stuck_busy, 3};
    drive.reset_time = neighbour.drive->reset_time = 2 * second;
    std::deque<Read> reads;
    for (u32 i = 0; i < 10; i++)
        cables[0].cds[i % 2].driver->strategy(reads.emplace_back(i, 16).request.header);
    for (u32 i = 0; i < 10; i++) {
        finish(reads[i]);
        EXPECT_EQ(reads[i].status(), done);
        EXPECT_TRUE(reads[i].is_true_to(cables[0].cds[i % 2].disc()));
    }
    EXPECT_EQ(cable.resets, 1U);
}

class BadPio : public BadDrive {};

TEST_P(BadPio, BlocksOf128Bytes) {
    reads_in_blocks_of(128);
}

TEST_P(BadPio, BlocksOf2046Bytes) {
    reads_in_blocks_of(2046);
}

TEST_P(BadPio, BlocksOf4096Bytes) {
    reads_in_blocks_of(4096);
}

TEST_P(BadPio, OddByteCount) {
    EXPECT_EQ(survives(Fault::odd_block), 0U);
}

TEST_P(BadPio, ByteCountOfZero) {
    drive.inject = {Fault::empty_block};
    EXPECT_EQ(run(cd, 0, 4), done);
    EXPECT_EQ(cable.resets, 1U);
}

class BadDma : public BadDrive {
protected:
    void falls_back_after(Fault fault) {
        drive.inject = {fault, 1, for_ever};
        EXPECT_EQ(run(cd, 0, 8), done);
        EXPECT_FALSE(drive.log.back().by_dma);
        EXPECT_NE(news().find("using PIO"), std::string::npos);
        EXPECT_TRUE(neighbour.atapi->uses_dma());
    }
};

TEST_P(BadDma, BusError) {
    falls_back_after(Fault::dma_bus_error);
}

TEST_P(BadDma, CrcError) {
    falls_back_after(Fault::dma_crc_error);
}

TEST_P(BadDma, EveryTransferEndsShort) {
    falls_back_after(Fault::dma_cut_short);
}

TEST_P(BadDma, OneStallKeepsDmaButTwoInARowEndIt) {
    drive.inject = {Fault::dma_hangs};
    EXPECT_EQ(run(cd, 0, 8), done);
    EXPECT_TRUE(cd.atapi->uses_dma());
    drive.inject = {Fault::dma_hangs, 1, for_ever};
    run(cd, 0, 8);
    falls_back_after(Fault::dma_hangs);
}

INSTANTIATE_TEST_SUITE_P(PioAndDma, BadDrive, testing::Bool());
INSTANTIATE_TEST_SUITE_P(Pio, BadPio, testing::Values(false));
INSTANTIATE_TEST_SUITE_P(Dma, BadDma, testing::Values(true));

// Both drives of one channel, with requests, cancels and faults at random moments.
class Simulation : public Rig, public testing::WithParamInterface<u32> {
protected:
    static constexpr u32 requests = 10'000;
    static constexpr u32 bad_sector = 150;

    u32 below(u32 limit) { return random_() % limit; }

    void set_up(u32 seed) {
        random_.seed(seed);
        for (int position = 0; position < 2; position++) {
            model::CdDrive& drive = *plug_cd(0, position).drive;
            drive.drq_type = static_cast<model::CdDrive::DrqType>(below(3));
            drive.packet_size = below(2) == 0 ? 12 : 16;
            drive.unit.disc->bad_sectors[bad_sector] = {3, 0x11, 0};
        }
        boot_and_settle();
    }

    void disturb(Cd& cd) {
        constexpr usize block_sizes[] = {128, 2046, 2048, 4096, 4096, 0xFFFE, 0xFFFE, 0xFFFE};
        model::CdDrive& drive = *cd.drive;
        const u32 dice = below(1000);
        if (dice < 25) {
            const auto fault = static_cast<Fault>(1 + below(static_cast<u32>(Fault::last)));
            drive.inject = {fault, below(5), below(8) == 0 ? 1 + below(5) : 1};
        } else if (dice < 60) {
            cables[0].model->pulse();
        } else if (dice < 80) {
            drive.block_size = block_sizes[below(std::size(block_sizes))];
            drive.seek_time = below(5000) * model::microsecond;
        } else if (dice < 100) {
            cd.driver->use_dma(below(3) != 0).take();
        } else if (dice < 110 && cd.driver->first_request() != nullptr) {
            cd.driver->cancel(*cd.driver->first_request());
        } else if (dice == 110) {
            drive.unit.ready_at = machine.now + below(3000) * millisecond;
        } else if (dice == 111 && below(2) == 0) {
            constexpr int values[] = {0x00, 0x80, 0xFF};
            drive.dead_value = values[below(3)];
        }
    }

    // Collects finished requests until no more than `left` are pending.
    void drain(Cd& cd, std::deque<Read>& reads, usize left) {
        while (reads.size() > left || (!reads.empty() && reads.front().done())) {
            finish(reads.front());
            EXPECT_TRUE(reads.front().is_true_to(cd.disc()));
            succeeded += reads.front().status() == done ? 1 : 0;
            reads.pop_front();
        }
    }

    void expect_all_works_again() {
        for (int i = 0; i < 2; i++)
            drain(cables[0].cds[i], pending[i], 0);
        for (Cd& cd : cables[0].cds) {
            cd.drive->dead_value = model::Drive::alive;
            cd.drive->inject = {};
            cd.drive->log.clear();
        }
        for (Cd& cd : cables[0].cds) {
            // After a reset and a stray interrupt, the driver rightly suspects a swap.
            EXPECT_TRUE(cd.driver->ioctl<cdrom::MediaChanged>());
            EXPECT_TRUE(cd.driver->ioctl<cdrom::MediaChanged>());
            EXPECT_EQ(run(cd, 0, 8), done);
            EXPECT_EQ(cd.driver->counts().completed, cd.driver->counts().queued);
        }
    }

    std::deque<Read> pending[2];
    u32 succeeded = 0;

private:
    std::mt19937 random_;
};

TEST_P(Simulation, EveryRequestEndsOnceWithRightBytesOrAnError) {
    // Printed at once, since a CHECK or a sanitizer would not leave time for it.
    std::printf("replay with PITLAND_SEED=%u\n", GetParam());
    std::fflush(stdout);
    set_up(GetParam());
    for (u32 i = 1; i <= requests && !HasFailure(); i++) {
        const u32 side = below(2);
        Cd& cd = cables[0].cds[side];
        const u32 start = below(disc_sectors + 2);
        const u16 count = 1 + below(below(50) == 0 ? 70 : 3);
        Read& read = pending[side].emplace_back(start, count, below(8) == 0 ? below(4) : 0);
        cd.driver->strategy(read.request.header);
        for (u32 steps = below(12); steps > 0; steps--)
            machine.step();
        disturb(cables[0].cds[below(2)]);
        drain(cd, pending[side], 6);
        if (i % 500 == 0 || cd.drive->dead_value != model::Drive::alive)
            expect_all_works_again();
    }
    expect_all_works_again();
    EXPECT_GT(succeeded, requests * 9 / 10); // failing everything is no way to pass
    EXPECT_GT(cables[0].model->resets, 0U);
}

std::vector<u32> seeds() {
    if (const char* chosen = std::getenv("PITLAND_SEED"))
        return {static_cast<u32>(std::strtoul(chosen, nullptr, 0))};
    return {1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
}

INSTANTIATE_TEST_SUITE_P(Seeded, Simulation, testing::ValuesIn(seeds()));

} // namespace
