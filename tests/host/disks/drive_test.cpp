// The drive layer over a driver of 1983, and the RAM disk.
#include "drivers/block/boot_sector.h"
#include "drivers/block/format.h"
#include "drivers/block/ram_disk.h"
#include "drivers/builtin.h"
#include "fs/block_drive.h"
#include "tests/host/support/host_tools.h"

#include <fstream>
#include <random>

namespace {

using Answer = block::MediaCheck::Answer;
using Codes = std::vector<RequestCode>;
using Data = std::vector<u8>;
using enum RequestCode;

constexpr usize volume_size = 256 * KiB;

// Holds its callers to what MS-DOS 2.0 would send.
class OldDriver final : public ImmediateDevice {
public:
    OldDriver(u16 attribute_bits, u16 size) : ImmediateDevice("", attribute_bits), size_(size) {
        insert(1);
        Bpb full = block::bpb_in({medium.data(), medium.size()});
        full.sector_size = size;
        full.small_sector_count = volume_size / size;
        std::copy_n(bytes_of(full).begin(), short_bpb.size(), short_bpb.begin());
    }

    void insert(u32 serial) {
        medium.assign(volume_size, 0);
        block::format({medium.data(), medium.size()}, "OLD", serial);
    }
    const Bpb* bpb() const { return reinterpret_cast<const Bpb*>(short_bpb.data()); }

    Data medium;
    Data short_bpb = Data(13); // on the heap, where ASan sees a read beyond it
    Answer answer = Answer::same;
    Codes seen;
    u8 fat_id_shown = 0;

private:
    RequestStatus serve(RequestHeader& request) override {
        seen.push_back(request.command);
        if (request.command == media_check) {
            request.as<block::MediaCheck>().answer = answer;
        } else if (request.command == build_bpb) {
            fat_id_shown = *request.as<block::BuildBpb>().buffer;
            request.as<block::BuildBpb>().bpb = bpb();
        } else {
            const auto& transfer = request.as<block::Transfer>();
            const Bytes data(transfer.buffer, usize{transfer.count} * size_);
            EXPECT_TRUE(block::is_transfer(request.command) && request.length == 22);
            EXPECT_LE(data.size(), 64 * KiB);
            const Bytes place = Bytes(medium.data(), medium.size())
                                    .subspan(usize{transfer.small_start} * size_, data.size());
            request.command == input ? copy_bytes(data, place) : copy_bytes(place, data);
        }
        return success;
    }

    u16 size_;
};

struct OldDrive {
    explicit OldDrive(u16 attributes = block::non_ibm_format, u16 sector_size = 512)
        : driver(make_ref<OldDriver>(attributes, sector_size).take()) {
        fs::BlockUnit unit(driver, 0);
        unit.start(driver->bpb()).take();
        drive = make_ref<fs::BlockDrive>(unit).take();
        disk = drive->disk().take();
    }

    Codes access(Answer answer) {
        driver->answer = answer;
        driver->seen.clear();
        EXPECT_TRUE(drive->disk());
        return driver->seen;
    }
    u8 last_byte() const {
        u8 byte = 0;
        drive->disk().take()->read(volume_size - 1, bytes_of(byte)).take();
        return byte;
    }
    void write_last_byte(u8 byte) const { disk->write(volume_size - 1, bytes_of(byte)).take(); }

    Ref<OldDriver> driver;
    Ref<fs::BlockDrive> drive;
    Ref<fs::Disk> disk;
};

TEST(Buffers, ActLikePlainMemoryAtEverySectorSize) {
    std::minstd_rand random;
    for (const u16 sector_size : {32, 128, 512, 1024, 4096}) {
        fs::set_buffer_count(sector_size == 128 ? 1 : 4).take();
        const OldDrive old(0, sector_size);
        Data expected = old.driver->medium;
        for (int round = 0; round < 600; round++) {
            const usize size = random() % (usize{1} << random() % 19);
            const usize offset = random() % (volume_size - size) & (round % 3 == 0 ? ~4095 : ~0);
            Data bytes(size, random());
            if (random() % 2 == 0) {
                ASSERT_TRUE(old.disk->write(offset, {bytes.data(), size}));
                copy_bytes({&expected[offset], size}, {bytes.data(), size});
            } else {
                ASSERT_TRUE(old.disk->read(offset, {bytes.data(), size}));
                ASSERT_TRUE(std::equal(bytes.begin(), bytes.end(), &expected[offset]));
            }
        }
        EXPECT_FALSE(old.disk->write(volume_size - 1, StringView("xx").bytes()));
        EXPECT_TRUE(old.disk->flush());
        EXPECT_TRUE(old.driver->medium == expected) << sector_size;
    }
    fs::set_buffer_count(64).take();
}

TEST(MediaCheck, NotChangedKeepsTheBuffers) {
    OldDrive old;
    EXPECT_EQ(old.last_byte(), 0);
    old.driver->medium.back() = 7;
    EXPECT_EQ(old.access(Answer::same), Codes{media_check});
    EXPECT_EQ(old.last_byte(), 0);
}

TEST(MediaCheck, ChangedDropsEvenDirtyBuffers) {
    OldDrive old;
    old.write_last_byte(7);
    EXPECT_EQ(old.access(Answer::changed), (Codes{media_check, build_bpb}));
    EXPECT_EQ(old.disk->flush().error().code, Errc::disc_changed);
    EXPECT_EQ(old.last_byte(), 0);
}

TEST(MediaCheck, NotSureMeansChangedUnlessABufferIsDirty) {
    OldDrive old;
    old.write_last_byte(7);
    EXPECT_EQ(old.access(Answer::not_sure), Codes{media_check});
    EXPECT_TRUE(old.disk->flush());
    EXPECT_EQ(replace(old.driver->medium.back(), u8{8}), 7);
    EXPECT_EQ(old.access(Answer::not_sure), (Codes{media_check, build_bpb}));
    EXPECT_EQ(old.last_byte(), 8);
}

TEST(MediaCheck, NotSureKeepsAVolumeInUseUntilItLooksDifferent) {
    const OldDrive old;
    old.driver->answer = Answer::not_sure;
    const Ref<fs::Volume> volume = old.drive->volume().take();
    EXPECT_EQ(old.drive->volume().take().get(), volume.get());
    old.driver->insert(2);
    EXPECT_NE(old.drive->volume().take().get(), volume.get());
    EXPECT_EQ(old.disk->flush().error().code, Errc::disc_changed);
}

TEST(BuildBpb, ShowsAnIbmDriverTheFatAndHeedsOnlyANewMediaByte) {
    OldDrive old(0);
    old.driver->short_bpb[offsetof(Bpb, small_sector_count) + 1] = 1; // 256 sectors
    EXPECT_EQ(old.access(Answer::changed), (Codes{media_check, input, build_bpb}));
    EXPECT_EQ(old.driver->fat_id_shown, 0xF8);
    EXPECT_EQ(old.drive->disk().take()->size(), volume_size);
    old.driver->short_bpb[offsetof(Bpb, media)] = 0xFD;
    EXPECT_EQ(old.drive->disk().take()->size(), 256U * 512);
}

Result<Ref<Device>> ram_disk(std::string size, InitRequest& request) {
    size = "RAMDISK " + size;
    request.arguments = reinterpret_cast<u8*>(size.data());
    const Ref<Device> device = block::make_ram_disk().take();
    TRY(device->call(request.header));
    return device;
}

TEST(RamDisk, SatisfiesFsckAtEverySizeAndAroundEachChangeOfLayout) {
    std::vector<u32> sizes{16, 360, 1024, 32767, 32768, 32778, 32779, 70'000};
    for (u32 kib = 2066; kib < 2080; kib++)
        sizes.push_back(kib);
    const std::string path = testing::TempDir() + "ramdisk" + std::to_string(getpid());
    for (const u32 kib : sizes) {
        InitRequest request;
        ASSERT_TRUE(fs::add_block_device(ram_disk(std::to_string(kib), request).take(), request));
        const Ref<fs::Drive> drive = fs::drive('C').take();
        fs::release_letter('C');
        EXPECT_EQ(drive->as_block()->device().header().name[0], 1); // the number of units
        EXPECT_TRUE(drive->volume().take()->label() == "RAMDISK");
        const Ref<fs::Disk> disk = drive->as_block()->disk().take();
        ASSERT_EQ(disk->size(), kib * KiB);

        Data start(min(kib * KiB, 512 * KiB));
        disk->read(0, {start.data(), start.size()}).take();
        std::ofstream(path).write(reinterpret_cast<char*>(start.data()), std::ssize(start));
        ASSERT_EQ(truncate(path.c_str(), kib * KiB), 0);
        const std::string report = host::output_of("/usr/sbin/fsck.fat -n " + path);
        EXPECT_EQ(host::lines_of(report).size(), 2U) << kib << report;
    }
    std::remove(path.c_str());
}

TEST(RamDisk, RefusesASizeThatMakesNoSense) {
    for (const char* size :
         {"0", "15", "2048M", "4G", "-1", "M", "64 64", "99999999999999999999"}) {
        InitRequest request;
        const auto made = ram_disk(size, request);
        EXPECT_FALSE(made) << size;
        EXPECT_STRNE(made.error().cause, "general failure") << size;
    }
}

} // namespace
