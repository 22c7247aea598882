// The block driver and the ATA code, against the model.
#include "drivers/block/driver.h"
#include "drivers/block/format.h"
#include "drivers/cdrom/driver.h"
#include "drivers/ide/ata.h"
#include "drivers/ide/atapi.h"
#include "fs/buffered_disk.h"
#include "kernel/task.h"
#include "tests/host/support/atapi_model.h"
#include "tests/host/support/disk_model.h"
#include "tests/host/support/host_kernel.h"

#include <gtest/gtest.h>

#include <random>

namespace {

using Fault = model::DiskDrive::Fault;
using Data = std::vector<u8>;
using enum RequestCode;
using testing::TestWithParam;

constexpr u16 done = 0x0100, failed = 0x8100;
constexpr usize sector_size = 512;

Data noise(usize sectors) {
    static std::minstd_rand random;
    Data bytes(sectors * sector_size);
    for (u8& byte : bytes)
        byte = random();
    return bytes;
}

// The parameter says whether to use DMA.
class Ata : public TestWithParam<bool> {
protected:
    struct Entry {
        u8 type;
        u32 first, count;
    };
    struct Reply {
        u16 status, count;
        bool operator==(const Reply&) const = default;
    };

    ~Ata() override {
        tasks::clear_cancel();
        for (const std::string& violation : machine.violations)
            ADD_FAILURE() << "protocol violation: " << violation;
    }

    void put_volume(u64 first) {
        Data volume(64 * KiB);
        block::format({volume.data(), volume.size()}, "TEST", 1);
        std::copy_n(volume.begin(), sector_size, disk.platter[first].begin());
    }

    void put_table(u64 sector, std::vector<Entry> entries) {
        auto& bytes = disk.platter[sector];
        for (usize at = 446; const Entry& entry : entries) {
            bytes[at + 4] = entry.type;
            copy_bytes({&bytes[at + 8], 4}, Le32{entry.first}.bytes);
            copy_bytes({&bytes[at + 12], 4}, Le32{entry.count}.bytes);
            at += 16;
        }
        bytes[510] = 0x55;
        bytes[511] = 0xAA;
    }

    // With no table of the test's own, the disk is one bare volume.
    void boot() {
        if (disk.platter.empty())
            put_volume(0);
        ide::probe(channel.registers(), found[0], found[1]);
        cable.handler = [this] { channel.on_interrupt(); };
        driver = make_ref<block::Driver>(
                     make_box<ide::AtaDisk>(channel, ide::Position::master, found[0]).take())
                     .take();
        driver->use_dma(GetParam()).take();
        driver->call(answer.header).take();
    }

    Reply move(RequestCode command, u32 start, Data& data, u8 unit = 0) {
        block::Transfer request{.buffer = data.data(), .count = data.size() / sector_size};
        request.header.command = command;
        request.header.unit = unit;
        request.set_start(start);
        (void)driver->call(request.header);
        return {request.header.status.word, request.count};
    }

    Data stored(u64 first, usize count) const {
        Data bytes;
        for (u64 number = first; number < first + count; number++)
            for (const u8 byte : disk.sector(number))
                bytes.push_back(byte);
        return bytes;
    }

    void expect_round_trip(u32 start, u16 count) {
        Data out = noise(count);
        Data in(out.size());
        EXPECT_EQ(move(output, start, out), (Reply{done, count}));
        EXPECT_TRUE(stored(start, count) == out);
        EXPECT_EQ(move(input, start, in), (Reply{done, count}));
        EXPECT_TRUE(in == out);
    }

    Ref<fs::BufferedDisk> buffered() {
        fs::BlockUnit unit(driver, 0);
        unit.start(*reinterpret_cast<block::BpbPointer*>(static_cast<u8*>(answer.arguments)))
            .take();
        return make_ref<fs::BufferedDisk>(unit).take();
    }

    bool uses_dma() const {
        host::StringWriter out;
        driver->describe_unit(0, out);
        return out.text.find("DMA") != std::string::npos;
    }

    model::Machine machine;
    model::Channel& cable = machine.add_channel(0x1F0, 0x3F6, 0xC000);
    model::DiskDrive& disk = cable.plug<model::DiskDrive>(0);
    ide::Channel channel{machine, ide::legacy_channels[0], true, 0xC000};
    ide::Identity found[2];
    Ref<Device> driver;
    InitRequest answer;
};
INSTANTIATE_TEST_SUITE_P(PioAndDma, Ata, testing::Bool());

TEST_P(Ata, MovesAnyCountOnBothSidesOfThe28BitLimit) {
    disk.sectors = u64{1} << 33;
    boot();
    for (const u32 start : {1U, 0x0ABCDEF0U, 0x0FFFFFFEU, 0x0FFFFFFFU, 0xFEDCBA98U})
        for (const u16 count : {1, 17, 257})
            expect_round_trip(start, count);
    expect_round_trip(5000, 2049);
}

TEST_P(Ata, ServesADiskWithNoLba48AndNoMultiple) {
    disk.has_lba48 = false;
    disk.refuses_multiple = true;
    boot();
    expect_round_trip(1, 600);
}

TEST_P(Ata, RecoversFromEachFault) {
    boot();
    for (const Fault fault : {Fault::lost_interrupt, Fault::doubled_interrupt, Fault::stuck_busy,
                              Fault::ends_early, Fault::dma_bus_error, Fault::dma_crc_error}) {
        SCOPED_TRACE(static_cast<int>(fault));
        Data out = noise(40);
        Data in(out.size());
        for (const bool writing : {true, false}) {
            driver->use_dma(GetParam()).take();
            disk.fault = fault;
            disk.faulty_commands = 1;
            EXPECT_EQ(move(writing ? output : input, 9, writing ? out : in), (Reply{done, 40}));
            EXPECT_FALSE(fault >= Fault::dma_bus_error && uses_dma());
        }
        EXPECT_TRUE(stored(9, 40) == out && in == out);
    }
}

TEST_P(Ata, GivesUpOnADeadDiskWithinHalfAMinuteAndTriesAgainLater) {
    boot();
    disk.dead_value = model::bsy;
    Data data = noise(1);
    EXPECT_EQ(move(input, 1, data), (Reply{failed | 0x02, 0}));
    EXPECT_LT(machine.now, 30 * model::second);
    disk.dead_value = model::Drive::alive;
    expect_round_trip(1, 3);
}

TEST_P(Ata, CountsTheSectorsBeforeABadOne) {
    boot();
    disk.bad = {177};
    Data out = noise(100);
    Data in(out.size());
    EXPECT_EQ(move(output, 100, out), (Reply{failed | 0x0A, 77}));
    EXPECT_EQ(move(input, 100, in), (Reply{failed | 0x0B, 77}));
    EXPECT_TRUE(std::equal(in.begin(), in.begin() + 77 * sector_size, out.begin()));
    EXPECT_EQ(cable.resets, 0U);
}

TEST_P(Ata, ReportsAProtectedDiskAndAWriteThatDidNotTake) {
    boot();
    Data data = noise(100);
    disk.forgetful = {80};
    EXPECT_EQ(move(output_verify, 10, data), (Reply{failed | 0x0A, 70}));
    disk.write_protected = true;
    EXPECT_EQ(move(output, 10, data), (Reply{failed | 0x00, 0}));
}

TEST_P(Ata, AFlushEmptiesASlowDrivesCacheEvenAfterCtrlC) {
    boot();
    disk.flush_time = 25 * model::second;
    const auto medium = buffered();
    tasks::cancel(tasks::current());
    EXPECT_TRUE(medium->write(3 * sector_size + 1, StringView("x").bytes()));
    EXPECT_TRUE(medium->flush());
    EXPECT_EQ(disk.platter[3][1], 'x');
    EXPECT_EQ(cable.resets, 0U);
}

TEST_P(Ata, ABadSectorSpoilsNeitherItsNeighboursNorLaterWrites) {
    boot();
    disk.bad = {5};
    const auto medium = buffered();
    u8 sector[sector_size];
    EXPECT_TRUE(medium->read(4 * sector_size, sector));
    EXPECT_FALSE(medium->read(5 * sector_size, sector));
    EXPECT_TRUE(medium->write(5 * sector_size, sector));
    EXPECT_FALSE(medium->flush());
    EXPECT_FALSE(medium->write(6 * sector_size, sector)); // it would build on what was lost
}

TEST_P(Ata, TakesTurnsWithACdOnItsChannel) {
    auto& cd = cable.plug<model::CdDrive>(1);
    cd.unit.disc = model::Disc::noise(2000, 1);
    boot();
    ide::AtapiDrive atapi(channel, ide::Position::slave, found[1]);
    const auto cd_driver = make_ref<cdrom::Driver>("CD", atapi).take();
    Data from_cd(2000 * model::sector_size);
    cdrom::ReadLong read{.buffer = from_cd.data(), .count = 1};
    cd_driver->call(read.header).take();
    cd.log.clear();
    disk.log.clear();

    read.count = 2000;
    cd_driver->strategy(read.header);
    Data out = noise(9000);
    EXPECT_EQ(move(output, 1, out), (Reply{done, 9000}));
    EXPECT_TRUE(cd_driver->wait(read.header));
    EXPECT_TRUE(stored(1, 9000) == out && from_cd == cd.unit.disc->bytes);
    ASSERT_GE(cd.log.size(), 4U);
    for (usize turn = 1; turn < 4; turn++) {
        EXPECT_LT(disk.log[turn - 1].time, cd.log[turn].time);
        EXPECT_LT(cd.log[turn].time, disk.log[turn].time);
    }
}

TEST_P(Ata, PartitionsThatOverlapOrOverrunAreReadOnly) {
    put_table(0, {{6, 100, 200}, {0x83, 250, 100}, {5, 1000, 5000}, {6, 9800, 500}});
    put_table(1000, {{6, 10, 200}, {5, 500, 1000}});
    put_table(1500, {{6, 10, 600}, {5, 1000, 1000}}); // covers the next link
    put_table(2000, {{6, 50'000, 200}, {5, 0xFFFFFFFF, 1}});
    for (const u32 first : {100, 9800, 1010, 1510})
        put_volume(first);
    boot();
    ASSERT_EQ(answer.units, 4);
    Data data = noise(1);
    for (u8 unit = 0; unit < 4; unit++) {
        EXPECT_EQ(move(input, 1, data, unit).status, done);
        EXPECT_EQ(move(output, 1, data, unit).status, unit == 2 ? done : failed | 0x00);
    }
    EXPECT_EQ(move(input, 200, data, 1).status, failed | 0x08);
    EXPECT_EQ(move(input, 0xFFFFFFFF, data, 2).status, failed | 0x08);
    EXPECT_EQ(move(input, 0, data, 4).status, failed | 0x01);
    EXPECT_EQ(disk.cache.size(), 1U);
}

TEST_P(Ata, AnEndlessChainOfPartitionsIsCutShort) {
    put_table(0, {{5, 100, 9000}});
    for (u32 link = 0; link < 500; link++)
        put_table(100 + 10 * link, {{6, 1, 9}, {5, 10 * (link + 1), 10}});
    boot();
    EXPECT_EQ(answer.units, 24);
}

} // namespace
