// The queue, the probe, the ATAPI protocol, the CD driver and the cache, on drives that work.
#include "fs/cd_drive.h"
#include "kernel/task.h"
#include "tests/host/drivers/rig.h"

#include <cstring>
#include <random>

namespace {

using Kind = ide::Identity::Kind;
using Answer = cdrom::MediaChanged::Answer;
using DrqType = model::CdDrive::DrqType;
using Queue = Rig;
using Probe = Rig;
using Reading = Rig;

TEST_F(Queue, TakesARequestLaidOutByHandWithJunkInItsLinks) {
    Cd& cd = plug_cd();
    boot();
    Read read(0, 2);
    u8* raw = bytes_of(read.request).data();
    const u8 header[] = {27, 0, 0x80, 0xFF, 0xFF, 0x3F, 0x3F, 0x3F, 0x3F, 0x3F, 0x3F, 0x3F, 0x3F};
    std::memcpy(raw, header, sizeof header);
    std::memcpy(raw + 0x12, "\x02\x00\x10\x00\x00\x00", 6);
    EXPECT_EQ(run(cd, read), done);
    EXPECT_EQ(u32{read.request.start}, 16U);
    EXPECT_EQ(std::memcmp(raw + 3, "\x00\x01", 2), 0);
    EXPECT_EQ(std::memcmp(reinterpret_cast<const u8*>(&cd.driver->header()) + 4,
                          "\x00\xC8\0\0\0\0MSCD000 ", 14),
              0);
}

TEST_F(Queue, StrategyReturnsAtOnceAndBothChainsKeepTheOrder) {
    Cd &a = plug_cd(0), &b = plug_cd(1);
    boot_and_settle();
    Read first(0, 4), other(4, 4), last(8, 4);
    const auto before = machine.now;
    a.driver->strategy(first.request.header);
    b.driver->strategy(other.request.header);
    a.driver->strategy(last.request.header);
    EXPECT_LT(machine.now - before, a.drive->seek_time);
    EXPECT_EQ(first.status() | other.status() | last.status(), 0);

    using Chain = std::vector<RequestHeader*>;
    const auto walk = [](RequestHeader* at, auto next) {
        Chain chain;
        for (; at != nullptr; at = at->*next)
            chain.push_back(at);
        return chain;
    };
    EXPECT_EQ(walk(Device::first_request_in_system(), &RequestHeader::next_in_system),
              (Chain{&first.request.header, &other.request.header, &last.request.header}))
        << "the system's chain must hold all three requests, oldest first";
    EXPECT_EQ(walk(a.driver->first_request(), &RequestHeader::next_for_device),
              (Chain{&first.request.header, &last.request.header}))
        << "a device's chain must hold its own requests, oldest first";
    EXPECT_EQ(Device::first()->next(), b.driver.get());
    finish(last);
    finish(other);
    EXPECT_EQ(Device::first_request_in_system(), nullptr);
}

TEST_F(Queue, ManyPendingRequestsCompleteOnceAndInOrder) {
    Cd& cd = plug_cd();
    boot();
    std::deque<Read> reads;
    for (u32 i = 0; i < 500; i++)
        cd.driver->strategy(reads.emplace_back(i * 7 % 190, 1 + i % 5).request.header);
    for (u32 i = 0; i < 500; i++) {
        finish(reads[i]);
        EXPECT_EQ(cd.driver->counts().completed, i + 1);
        EXPECT_EQ(reads[i].status(), done);
        EXPECT_TRUE(reads[i].is_true_to(cd.disc()));
    }
}

TEST_F(Queue, TwoChannelsWorkAtOnce) {
    Cd &a = plug_cd(0), &b = plug_cd(1);
    boot_and_settle();
    a.drive->seek_time = b.drive->seek_time = second;
    Read one(0, 8);
    a.driver->strategy(one.request.header);
    const auto before = machine.now;
    EXPECT_EQ(run(b, 0, 8), done);
    finish(one);
    EXPECT_LT(machine.now - before, 1100 * millisecond);
    EXPECT_TRUE(one.is_true_to(a.disc()));
}

TEST_F(Queue, TwoDrivesOfAChannelTakeTurns) {
    Cd* cds[] = {&plug_cd(0, 0), &plug_cd(0, 1)};
    boot_and_settle();
    std::deque<Read> reads;
    for (u32 i = 0; i < 20; i++)
        cds[i / 10]->driver->strategy(reads.emplace_back(i, 2).request.header);
    for (u32 i = 0; i < 20; i++) {
        finish(reads[i]);
        EXPECT_TRUE(reads[i].is_true_to(cds[i / 10]->disc()));
    }
    for (u32 i = 1; i < 10; i++) {
        EXPECT_LT(cds[1]->drive->log.at(i - 1).time, cds[0]->drive->log.at(i).time)
            << "the master had two turns while the slave waited";
        EXPECT_LT(cds[0]->drive->log.at(i).time, cds[1]->drive->log.at(i).time)
            << "the slave had two turns while the master waited";
    }
}

TEST_F(Queue, BadHeadersGetTheirOwnErrors) {
    Cd& cd = plug_cd();
    boot();
    Read unit(0, 1), length(0, 1);
    unit.request.header.unit = 1;
    length.request.header.length = 12;
    EXPECT_EQ(run(cd, unit), failed | 0x01);
    EXPECT_EQ(run(cd, length), failed | 0x05);
    RequestHeader unknown{13, 0, RequestCode::build_bpb};
    EXPECT_FALSE(cd.driver->call(unknown));
    EXPECT_EQ(unknown.status.word, failed | 0x03);
}

TEST_F(Queue, CancellingAWaitingRequestLeavesTheOthers) {
    Cd& cd = plug_cd();
    boot_and_settle();
    Read first(0, 4), unwanted(4, 4);
    cd.driver->strategy(first.request.header);
    cd.driver->strategy(unwanted.request.header);
    cd.driver->cancel(unwanted.request.header);
    EXPECT_EQ(unwanted.status() & failed, failed);
    EXPECT_EQ(unwanted.count(), 0);
    EXPECT_EQ(run(cd, 8, 4), done);
    EXPECT_EQ(first.status(), done);
    EXPECT_EQ(cd.drive->log.size(), 2U);
}

TEST_F(Queue, CancellingASlowReadIsQuickAndKeepsDma) {
    Cd& cd = plug_cd();
    boot();
    ASSERT_TRUE(cd.driver->ioctl<cdrom::VolumeSize>());
    cd.drive->seek_time = 5 * second;
    const auto before = machine.now;
    {
        Read read(0, 8);
        cd.driver->strategy(read.request.header);
        tasks::cancel(tasks::current());
        EXPECT_EQ(cd.driver->wait(read.request.header).error().code, Errc::cancelled);
    }
    EXPECT_LT(machine.now - before, 2 * second);
    tasks::clear_cancel();
    EXPECT_EQ(run(cd, 0, 8), done);
    EXPECT_TRUE(cd.drive->log.back().by_dma);
}

TEST_F(Probe, TellsCdFromDiskFromNothing) {
    cables[0].model->plug<model::Drive>(0).name = "A DISK";
    plug_cd(0, 1).drive->name = "A \x1b CD";
    plug_cd(1, 0).drive->unit.disc = nullptr;
    plug_cd(2, 0).drive->device_type = 1; // a tape
    boot();
    const Kind expected[] = {
        Kind::disk,    Kind::cd,      Kind::cd,     Kind::nothing, Kind::other_packet_device,
        Kind::nothing, Kind::nothing, Kind::nothing};
    for (int i = 0; i < 8; i++)
        EXPECT_EQ(cables[i / 2].found[i % 2].kind, expected[i]) << i;
    EXPECT_EQ(host::to_string(cables[0].found[0].model), "A DISK");
    EXPECT_EQ(host::to_string(cables[0].found[1].model), "A   CD");
    EXPECT_LT(machine.now, 100 * millisecond);
    EXPECT_EQ(run(cables[0].cds[1], 0, 4), done);
    EXPECT_STREQ(cables[1].cds[0].driver->ioctl<cdrom::VolumeSize>().error().cause,
                 "drive not ready: no disc in the drive");
}

TEST_F(Probe, FindsALoneSlaveWhateverTheBusFloatsTo) {
    const u8 values[] = {0xFF, 0x7F, 0x00};
    for (int i = 0; i < 3; i++) {
        cables[i].model->undriven = values[i];
        plug_cd(i, 1);
    }
    cables[3].model->undriven = 0x7F;
    boot_and_settle();
    for (int i = 0; i < 4; i++) {
        EXPECT_EQ(cables[i].found[0].kind, Kind::nothing) << i;
        EXPECT_EQ(cables[i].found[1].kind, i < 3 ? Kind::cd : Kind::nothing) << i;
    }
    EXPECT_LT(machine.now, 200 * millisecond);
}

TEST_F(Probe, GetsPastAMasterThatHangs) {
    plug_cd(0, 0).drive->hangs_on_identify = true;
    plug_cd(0, 1);
    boot_and_settle();
    EXPECT_EQ(cables[0].found[0].kind, Kind::unresponsive);
    EXPECT_EQ(cables[0].found[1].kind, Kind::cd);
    EXPECT_LT(machine.now, 3 * second);
}

TEST_F(Probe, GivesUpOnADriveThatIsBusyForEver) {
    plug_cd().drive->dead_value = 0x80;
    boot();
    EXPECT_EQ(cables[0].found[0].kind, Kind::unresponsive);
    EXPECT_LT(machine.now, 11 * second);
}

class Protocol : public Rig, public testing::WithParamInterface<std::tuple<DrqType, int, bool>> {};

TEST_P(Protocol, ReadsWithOneInterruptForEachStep) {
    const auto [drq_type, packet_size, dma] = GetParam();
    Cd& cd = plug_cd();
    cd.drive->drq_type = drq_type;
    cd.drive->packet_size = packet_size;
    cd.drive->block_size = 2048;
    boot_and_settle(dma);
    const u32 before = cables[0].model->interrupts;
    EXPECT_EQ(run(cd, 5, 100), done);
    ASSERT_EQ(cd.drive->log.size(), 1U);
    EXPECT_EQ(cd.drive->log[0].by_dma, dma);
    EXPECT_EQ(cables[0].model->interrupts - before,
              (drq_type == DrqType::interrupt ? 1U : 0U) + (dma ? 0 : 100) + 1);
    EXPECT_EQ(cables[0].model->resets, 0U);
}

INSTANTIATE_TEST_SUITE_P(Every, Protocol,
                         testing::Combine(testing::Values(DrqType::microprocessor,
                                                          DrqType::interrupt, DrqType::accelerated),
                                          testing::Values(12, 16), testing::Bool()));

TEST_F(Reading, AnyAlignmentWillDo) {
    Cd& cd = plug_cd();
    boot();
    for (usize offset = 0; offset < 8; offset++) {
        Read read(3, 70, offset);
        EXPECT_EQ(run(cd, read), done);
    }
}

TEST_F(Reading, UsesPioWhereThereIsNoDma) {
    Cd &old = plug_cd(0), &isa = plug_cd(2);
    old.drive->can_dma = false;
    boot();
    for (Cd* cd : {&old, &isa}) {
        EXPECT_EQ(cd->driver->use_dma(true).error().code, Errc::unsupported);
        EXPECT_EQ(run(*cd, 0, 40), done);
    }
}

TEST_F(Reading, ASelectedDmaModeShowsThatThereIsDma) {
    Cd& cd = plug_cd();
    cd.drive->shows_only_its_dma_mode = true;
    boot();
    EXPECT_EQ(run(cd, 0, 40), done);
    EXPECT_TRUE(cd.drive->log.back().by_dma);
}

// The model objects to any read past the end of the sense data.
TEST_F(Reading, StopsAtTheTrueEndOfAReplyThatIsAnnouncedTooLong) {
    constexpr u16 not_ready = 0x02;
    Cd& cd = plug_cd();
    boot_and_settle();
    cd.drive->announces_replies = false;
    cd.drive->unit.disc = nullptr;
    Read read(0, 1);
    cd.driver->strategy(read.request.header);
    finish(read);
    EXPECT_EQ(read.status(), failed | not_ready);
}

TEST_F(Reading, ALongRequestIsSplit) {
    Cd& cd = plug_cd();
    cd.drive->unit.disc = model::Disc::noise(2500, 9);
    boot_and_settle();
    EXPECT_EQ(run(cd, 1, 2499), done);
    EXPECT_GT(cd.drive->log.size(), 1U);
    for (const auto& packet : cd.drive->log)
        EXPECT_LE(packet.bytes, 150U * KiB * 10); // ten seconds at single speed
}

TEST_F(Reading, TheCountStopsAtABadSectorOrTheEnd) {
    Cd& cd = plug_cd();
    boot();
    for (const bool dma : {true, false}) {
        cd.driver->use_dma(dma).take();
        for (u32 bad = 10; bad < 47; bad++) {
            cd.disc().bad_sectors = {{bad, {3, 0x11, 0}}};
            Read read(10, 37);
            EXPECT_EQ(run(cd, read), failed | 0x0B);
            EXPECT_EQ(read.count(), bad - 10);
        }
        Read over(disc_sectors - 3, 10);
        EXPECT_EQ(run(cd, over), failed | 0x08);
        EXPECT_EQ(over.count(), 3);
        EXPECT_EQ(run(cd, 0xFFFFFFFF, 2), failed | 0x08);
        EXPECT_EQ(run(cd, 0, 0), done);
    }
    EXPECT_EQ(news(), "");
}

TEST_F(Reading, SenseDataBecomesADosError) {
    const std::pair<model::Sense, u16> table[] = {
        {{2, 0x04, 3}, 0x02}, {{2, 0x30, 0}, 0x07}, {{3, 0x02, 0}, 0x06}, {{3, 0x10, 0}, 0x04},
        {{3, 0x11, 5}, 0x0B}, {{4, 0x15, 1}, 0x06}, {{4, 0x44, 0}, 0x0C}, {{5, 0x20, 0}, 0x03},
        {{5, 0x21, 0}, 0x0B}, {{5, 0x24, 0}, 0x0C}, {{5, 0x64, 0}, 0x08}, {{6, 0x29, 0}, 0x0C},
        {{7, 0x27, 0}, 0x00}, {{8, 0x00, 0}, 0x08}, {{11, 0, 0}, 0x0C},
    };
    Cd& cd = plug_cd();
    boot();
    for (const auto& [sense, code] : table) {
        cd.disc().bad_sectors = {{5, sense}};
        EXPECT_EQ(run(cd, 5, 1), failed | code) << +sense.key << "/" << +sense.code;
    }
}

class Media : public Rig {
protected:
    Media() {
        fs::sector_cache.initialize(MiB).take();
        boot();
        letter = std::make_unique<fs::CdDrive>(cd.driver);
    }
    Answer changed() { return cd.driver->ioctl<cdrom::MediaChanged>().take().answer; }
    // Errc::none means that the bytes are those of the disc now in the drive.
    Errc read(fs::Disc& disc, u64 offset, usize size) {
        const std::unique_ptr<u8[]> bytes(new u8[size]);
        const Errc code = disc.read(offset, {bytes.get(), size}).error().code;
        if (code == Errc::none) {
            EXPECT_EQ(std::memcmp(bytes.get(), &cd.disc().bytes[offset], size), 0) << offset;
        }
        return code;
    }
    void expect_a_swap_is_seen(const std::function<void()>& swap) {
        const Ref<fs::Disc> old = letter->disc().take();
        EXPECT_EQ(read(*old, 0, 100), Errc::none);
        swap();
        EXPECT_EQ(read(*letter->disc().take(), 0, 100), Errc::none);
        EXPECT_EQ(read(*old, 0, 100), Errc::disc_changed);
    }

    Cd& cd = plug_cd();
    std::unique_ptr<fs::CdDrive> letter;
    std::shared_ptr<model::Disc> twin = model::Disc::noise(disc_sectors, 77);
};

TEST_F(Media, TheDiscAtPowerOnIsNoChange) {
    cd.drive->unit.pending = {{6, 0x29, 0}, {6, 0x28, 0}};
    EXPECT_EQ(run(cd, 0, 1), done);
    EXPECT_EQ(changed(), Answer::same);
}

TEST_F(Media, OnlyTheFirstRequestAfterAChangeFails) {
    EXPECT_EQ(run(cd, 0, 1), done);
    cd.drive->insert(model::Disc::noise(300, 5));
    EXPECT_EQ(run(cd, 0, 1), failed | 0x0F);
    EXPECT_EQ(run(cd, 299, 1), done);
    cd.drive->insert_like_qemu(twin);
    EXPECT_EQ(changed(), Answer::changed);
    EXPECT_EQ(changed(), Answer::same);
}

TEST_F(Media, QemusSwapIsSeenAtOnce) {
    expect_a_swap_is_seen([&] { cd.drive->insert_like_qemu(twin); });
}

TEST_F(Media, ARealDrivesSwapIsSeenAtOnce) {
    expect_a_swap_is_seen([&] { cd.drive->insert(twin, 3 * second); });
}

TEST_F(Media, ASwapThatAResetWipesOutIsStillSeen) {
    expect_a_swap_is_seen([&] {
        cd.drive->insert_like_qemu(twin);
        machine.run_for(millisecond);
        cd.drive->inject = {Fault::stuck_busy, 0};
    });
}

// SPC ranks a reset above a change of medium, and a drive need keep only the higher.
TEST_F(Media, NothingCachedOutlivesTheDrivesOwnReset) {
    EXPECT_EQ(read(*letter->disc().take(), 0, 100), Errc::none);
    cd.drive->unit.disc = twin;
    cd.drive->unit.pending = {{6, 0x29, 0}};
    EXPECT_EQ(read(*letter->disc().take(), 0, 100), Errc::none);
}

TEST_F(Media, AnEjectFailsTheReadAndTheNextDiscWorks) {
    expect_a_swap_is_seen([&] {
        cd.drive->unit.disc = nullptr;
        EXPECT_EQ(run(cd, 0, 8), failed | 0x02);
        EXPECT_EQ(letter->disc().error().code, Errc::not_ready);
        cd.drive->insert(twin);
    });
}

TEST_F(Media, ASwapBetweenThePacketsOfOneRequestEndsIt) {
    const auto old = cd.drive->unit.disc = model::Disc::noise(600, 1);
    Read read(0, 600);
    cd.driver->strategy(read.request.header);
    while (cd.drive->log.empty() || cd.drive->log.back().bytes == 0)
        machine.step();
    cd.drive->insert_like_qemu(model::Disc::noise(600, 2));
    finish(read);
    EXPECT_EQ(read.status(), failed | 0x0F);
    EXPECT_TRUE(read.is_true_to(*old));
}

TEST_F(Media, TracksAndTheLastSessionComeFromTheToc) {
    cd.disc().tracks = {{0, false}, {75, false}, {160, true}};
    cd.disc().last_session_track = 2;
    const cdrom::DiscInfo info = cd.driver->ioctl<cdrom::DiscInfo>().take();
    EXPECT_EQ(info.first_track, 1);
    EXPECT_EQ(info.last_track, 3);
    EXPECT_EQ(info.lead_out, 0x000432U); // 350 frames are 00:04:50
    const auto track = cd.driver->ioctl(cdrom::TrackInfo{.track = 3}).take();
    EXPECT_EQ(track.start, 0x00040AU);
    EXPECT_EQ(track.control, 0x41);
    EXPECT_FALSE(cd.driver->ioctl(cdrom::TrackInfo{.track = 4}));
    EXPECT_EQ(cd.driver->last_session_start(), 160U);
}

TEST_F(Media, BlankAndAudioDiscsAreNamed) {
    cd.disc().tracks = {{0, false}, {100, false}};
    EXPECT_TRUE(std::strstr(letter->volume().error().cause, "audio disc"));
    cd.drive->insert(std::make_shared<model::Disc>(model::Disc{{}, {}, 0, {}}));
    EXPECT_STREQ(letter->volume().error().cause, "the disc is blank");
}

TEST_F(Media, TheCacheIsBoundedAndRightUnderRandomReads) {
    cd.drive->unit.disc = model::Disc::noise(1500, 3);
    const Ref<fs::Disc> disc = letter->disc().take();
    const usize disc_size = cd.disc().bytes.size();
    std::mt19937 random(1);
    for (int i = 0; i < 2000; i++) {
        const usize size = 1 + random() % (i % 10 == 0 ? 300'000 : 9000);
        ASSERT_EQ(read(*disc, random() % (disc_size - size), size), Errc::none);
    }
    EXPECT_LE(fs::sector_cache.size(), MiB);
    EXPECT_EQ(read(*disc, disc_size - 10, 11), Errc::unreadable);
    EXPECT_EQ(read(*disc, disc_size - 10, 10), Errc::none);
    cd.drive->log.clear();
    EXPECT_EQ(read(*disc, disc_size - 100, 50), Errc::none);
    EXPECT_TRUE(cd.drive->log.empty());
}

TEST_F(Media, ABadSectorCostsOnlyTheReadsThatTouchIt) {
    cd.disc().bad_sectors = {{20, {3, 0x11, 0}}};
    const Ref<fs::Disc> disc = letter->disc().take();
    EXPECT_EQ(read(*disc, 18 * 2048, 4 * 2048), Errc::unreadable);
    EXPECT_EQ(read(*disc, 0, 100 * 2048), Errc::unreadable);
    for (u32 sector = 0; sector < 64; sector++)
        EXPECT_EQ(read(*disc, sector * 2048, 2048), sector == 20 ? Errc::unreadable : Errc::none);
}

} // namespace
