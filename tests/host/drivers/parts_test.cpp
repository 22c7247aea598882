// The queue, the channel's turns, the PIO data phase and the DMA engine, each by itself.
#include "kernel/cpu.h"
#include "kernel/task.h"
#include "tests/host/drivers/rig.h"

namespace {

using Chain = std::vector<RequestHeader*>;
using ide::Position;

// Completes a request when the test says so.
struct Toy final : Device {
    Toy() : Device("TOY", ::DeviceHeader::is_character_device) {}

    void interrupt() override {
        EXPECT_FALSE(cpu::interrupts_enabled()) << "the driver was called with interrupts on";
        seen.push_back(chain());
    }
    void withdraw(RequestHeader& request) override { end(request, DeviceError::general_failure); }
    void end(RequestHeader& request, RequestStatus status) {
        const InterruptLock lock;
        complete(request, status);
    }
    Chain chain() const {
        Chain all;
        for (RequestHeader* at = first_request(); at != nullptr; at = at->next_for_device)
            all.push_back(at);
        return all;
    }

    std::vector<Chain> seen; // at each call of interrupt()
};

struct Chains : testing::Test {
    ~Chains() override {
        host::run_machine = nullptr;
        tasks::clear_cancel();
    }
    void TearDown() override {
        for (RequestHeader* request : toy.chain())
            toy.end(*request, success);
    }
    // The task is woken for nothing at first, and the request ends at the tenth tick.
    void end_later(RequestHeader& request, RequestStatus status) {
        host::run_machine = [this, &request, status, ticks = 0]() mutable {
            timers::tick();
            if (++ticks == 5)
                tasks::wake(&request);
            if (ticks == 10)
                toy.end(request, status);
        };
    }

    RequestHeader a{13}, b{13}, c{13};
    Toy toy;
};

TEST_F(Chains, TheDriverHearsOfEachRequestOnceItIsQueued) {
    b.status = success.with(RequestStatus::done_bit);
    toy.strategy(a);
    toy.strategy(b);
    EXPECT_EQ(toy.seen, (std::vector<Chain>{{&a}, {&a, &b}}));
    EXPECT_EQ(b.status.word, 0) << "the status of its last use must be cleared";
    EXPECT_EQ(toy.counts().queued, 2U);
    EXPECT_TRUE(cpu::interrupts_enabled());
}

TEST_F(Chains, ARequestCanLeaveFromTheMiddle) {
    for (RequestHeader* request : {&a, &b, &c})
        toy.strategy(*request);
    toy.end(b, DeviceError::read_fault);
    EXPECT_EQ(b.status.word, 0x810B);
    EXPECT_EQ(toy.chain(), (Chain{&a, &c}));
    toy.end(a, success);
    EXPECT_EQ(a.status.word, 0x0100);
    EXPECT_EQ(Device::first_request_in_system(), &c);
    EXPECT_EQ(toy.counts().completed, 2U);
    EXPECT_EQ(toy.counts().failed, 1U);
}

TEST_F(Chains, AWaitOutlastsAFalseWakeUp) {
    end_later(a, success);
    EXPECT_TRUE(toy.call(a));
    EXPECT_TRUE(a.status.done()) << "wait() came back before the request was done";
}

TEST_F(Chains, AWaitForWhatIsDoneGivesItsErrorAtOnce) {
    toy.strategy(a);
    toy.end(a, DeviceError::not_ready);
    host::run_machine = [] { CHECK(!"wait() slept though the request was done"); };
    EXPECT_EQ(toy.wait(a).error().code, Errc::not_ready);
}

TEST_F(Chains, ACancelInMidSleepWithdrawsTheRequest) {
    host::run_machine = [] {
        CHECK(!tasks::cancelled());
        tasks::cancel(tasks::current());
    };
    EXPECT_EQ(toy.call(a).error().code, Errc::cancelled);
    EXPECT_TRUE(a.status.done());
}

// One drive whose registers the test sets. It keeps what goes through its data port.
struct Puppet : testing::Test, Ports {
    static constexpr u8 ready = 0x50, wants_data = 0x58, busy = 0x80;

    u8 in8(u16 port) override {
        const u8 task_file[] = {0, 0, static_cast<u8>(reason), 0, u8(count), u8(count >> 8), 0};
        return port >= 0x1F0 && port < 0x1F7 ? task_file[port - 0x1F0] : status;
    }
    void out8(u16 port, u8 value) override {
        if (port == 0x1F6)
            selected = (value & 0x10) != 0 ? 'S' : 'M';
    }
    void in_block(u16, Bytes to, bool) override {
        EXPECT_EQ(to.size() % 2, 0U) << "the data port moves whole words";
        for (u8& byte : to)
            byte = 'a' + bytes_read++;
    }
    void out_block(u16, ConstBytes from, bool) override {
        written.append(from.begin(), from.end());
    }
    u16 in16(u16) override { return 0; }
    u32 in32(u16) override { return 0; }
    void out16(u16, u16) override {}
    void out32(u16, u32) override {}

    u8 status = ready;
    ide::Reason reason{};
    u16 count = 0;
    char selected = '?';
    usize bytes_read = 0;
    std::string written;
    ide::Channel channel{*this, ide::legacy_channels[0], false, 0};
};

struct Turns : Puppet, ide::ChannelUser {
    Turns() {
        channel.attach(Position::master, *this);
        channel.attach(Position::slave, *this);
    }
    void begin() override { story += selected; }
    void advance() override {}
    void give_up() override { story += '!'; }
    void was_reset(bool) override {}
    static void pass(Milliseconds time) { tasks::sleep_for(time).take(); }

    std::string story; // M or S: a turn began with that drive selected. !: one ran out of time.
};

TEST_F(Turns, OneDriveHasTheChannelAtATime) {
    channel.acquire(Position::master);
    channel.acquire(Position::slave);
    EXPECT_EQ(story, "M");
    channel.release();
    EXPECT_EQ(story, "MS");
    channel.release();
    EXPECT_EQ(channel.state(), ide::Channel::State::idle);
    channel.acquire(Position::slave);
    EXPECT_EQ(story, "MSS");
}

TEST_F(Turns, ADriveThatAsksAgainGoesBehindTheOther) {
    for (const Position first : {Position::master, Position::slave}) {
        story.clear();
        channel.acquire(first);
        channel.acquire(first);
        channel.acquire(first == Position::master ? Position::slave : Position::master);
        for (int turn = 0; turn < 3; turn++)
            channel.release();
        EXPECT_EQ(story, first == Position::master ? "MSM" : "SMS");
    }
}

TEST_F(Turns, EachHasItsOwnDeadlineWhichEndsWithIt) {
    channel.acquire(Position::master);
    channel.hurry(Position::master);
    channel.release();
    pass(20'000);
    status = busy;
    channel.acquire(Position::slave);
    EXPECT_FALSE(channel.hurried());
    pass(9'900);
    EXPECT_EQ(story, "M");
    pass(200);
    EXPECT_EQ(story, "M!");
}

struct DataPhase : Puppet, PacketClient {
    using Flow = PacketCommand::Flow;
    using Outcome = PacketCommand::Outcome;

    void packet_done() override { ended = true; }
    void drive_was_reset(bool) override {}

    void start(Flow flow, usize size) {
        drive.connect(*this);
        command = {{{'R', 'E', 'A', 'D'}}, Bytes(buffer).first(size), flow};
        drive.submit(command);
        interrupt(ide::Reason::packet);
        ASSERT_EQ(replace(written, std::string{}), std::string("READ\0\0\0\0\0\0\0\0", 12));
    }
    void interrupt(ide::Reason why, u16 size = 0) {
        status = why == ide::Reason::finished ? ready : wants_data;
        reason = why;
        count = size;
        channel.on_interrupt();
    }
    std::string contents() const { return {buffer, buffer + 8}; }

    ide::AtapiDrive drive{channel, Position::master, {.drq_type = ide::DrqType::interrupt}};
    u8 buffer[9] = "12345678";
    PacketCommand command;
    bool ended = false;
};

TEST_F(DataPhase, AnOddBlockIsReadInWordsAndItsPadDropped) {
    start(Flow::reply, 8);
    interrupt(ide::Reason::data_from_drive, 3);
    interrupt(ide::Reason::finished);
    EXPECT_EQ(bytes_read, 4U);
    EXPECT_EQ(contents(), "abc45678");
    EXPECT_EQ(command.transferred, 3U);
}

TEST_F(DataPhase, WhatDoesNotFitIsReadAndDropped) {
    start(Flow::reply, 4);
    interrupt(ide::Reason::data_from_drive, 10);
    interrupt(ide::Reason::finished);
    EXPECT_EQ(bytes_read, 10U);
    EXPECT_EQ(contents(), "abcd5678");
    EXPECT_EQ(command.transferred, 4U);
    EXPECT_TRUE(ended && command.outcome == Outcome::good);
}

TEST_F(DataPhase, ADriveThatGoesOnAfterAnOverrunIsReset) {
    start(Flow::reply, 4);
    interrupt(ide::Reason::data_from_drive, 6);
    EXPECT_FALSE(ended);
    interrupt(ide::Reason::data_from_drive, 6);
    EXPECT_TRUE(ended && command.outcome == Outcome::garbled);
}

TEST_F(DataPhase, WritesGoInTheDrivesBlocks) {
    start(Flow::to_drive, 6);
    interrupt(ide::Reason::data_to_drive, 4);
    EXPECT_EQ(written, "1234");
    interrupt(ide::Reason::data_to_drive, 2);
    interrupt(ide::Reason::finished);
    EXPECT_EQ(written, "123456");
    EXPECT_TRUE(ended && command.outcome == Outcome::good);
}

TEST_F(DataPhase, WritesNeverGoBeyondTheBuffer) {
    start(Flow::to_drive, 6);
    interrupt(ide::Reason::data_to_drive, 8);
    EXPECT_EQ(written, "");
    EXPECT_TRUE(ended && command.outcome == Outcome::garbled);
}

struct Engine : testing::Test {
    using Direction = ide::BusMaster::Direction;
    using Ending = ide::BusMaster::Ending;
    static constexpr u16 port = 0xC000;
    static constexpr usize boundary = 64 * KiB;

    void TearDown() override { EXPECT_EQ(machine.violations, std::vector<std::string>{}); }

    // Memory that starts `offset` bytes after a 64 KiB boundary.
    static u8* place(std::vector<u8>& room, usize offset, usize size) {
        room.assign(boundary + offset + size, 0);
        return room.data() + -address_of(room.data()) % boundary + offset;
    }
    void start(ide::BusMaster& which, usize offset, usize size, Direction direction) {
        buffer = {place(memory, offset, size), size};
        which.prepare(buffer, direction);
        EXPECT_FALSE(chip.running()) << "prepare() must not start the engine";
        which.start();
        EXPECT_TRUE(chip.running());
        chip.expect(size);
    }
    void fills(ide::BusMaster& which, usize offset, usize size) {
        SCOPED_TRACE(host::printed("{} bytes, from {} after a boundary", size, offset));
        start(which, offset, size, Direction::to_memory);
        const ConstBytes data(noise().data(), size);
        EXPECT_TRUE(chip.to_memory(data));
        EXPECT_TRUE(StringView(buffer) == StringView(data)) << "the bytes went astray";
        EXPECT_EQ(which.stop(), Ending::complete);
    }
    static const std::vector<u8>& noise() {
        static const auto disc = model::Disc::noise(4 * MiB / model::sector_size, 1);
        return disc->bytes;
    }

    model::Machine machine;
    model::BusMaster& chip = machine.add_channel(0x1F0, 0x3F6, port).bus_master;
    ide::BusMaster engine{machine, port};
    std::vector<u8> memory;
    Bytes buffer;
};

TEST_F(Engine, CarriesOneRegionEitherWay) {
    fills(engine, 4096, 2048);
    start(engine, 0, 512, Direction::to_drive);
    buffer[511] = 7;
    u8 sector[512]{};
    chip.from_memory(sector);
    EXPECT_EQ(sector[511], 7);
    EXPECT_EQ(engine.stop(), Ending::complete);
}

TEST_F(Engine, SplitsAtEveryBoundary) {
    fills(engine, boundary - 4, 2048);
    fills(engine, boundary - 2048, 2048);
    fills(engine, 0, boundary);
    fills(engine, 4, ide::BusMaster::max_transfer);
}

TEST_F(Engine, KeepsItsTableOffABoundaryWhereverItLives) {
    std::vector<u8> room;
    for (const usize before : {40, 256, 512, 600, 1024}) {
        u8* home = place(room, boundary - before, sizeof engine);
        fills(*new (home) ide::BusMaster(machine, port), 4, ide::BusMaster::max_transfer);
    }
}

TEST_F(Engine, TellsHowItEndedAndStartsAfresh) {
    start(engine, 0, 2048, Direction::to_memory);
    EXPECT_EQ(engine.stop(), Ending::cut_short);
    EXPECT_FALSE(chip.running());
    start(engine, 0, 2048, Direction::to_memory);
    chip.fail();
    chip.saw_interrupt();
    EXPECT_EQ(engine.stop(), Ending::bus_error);
    fills(engine, 0, 2048);
}

} // namespace
