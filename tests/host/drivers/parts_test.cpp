// The channel's turns, the PIO data phase and the DMA engine, each by itself.
#include "kernel/task.h"
#include "tests/host/drivers/rig.h"

namespace {

using ide::Position;

// One drive whose registers the test sets. It keeps what goes through its data port.
struct Puppet : testing::Test, Ports {
    static constexpr u8 ready = 0x50, wants_data = 0x58, busy = 0x80;

    u8 in8(u16 port) override {
        const u8 task_file[] = {0, 0, static_cast<u8>(reason), 0, u8(count), u8(count >> 8), 0};
        looks_since_data += port == 0x3F6 ? 1 : 0;
        return port >= 0x1F0 && port < 0x1F7 ? task_file[port - 0x1F0] : status;
    }
    void out8(u16 port, u8 value) override {
        if (port == 0x1F6)
            selected = (value & 0x10) != 0 ? 'S' : 'M';
    }
    void in_block(u16, Bytes to, bool) override {
        EXPECT_EQ(to.size() % 2, 0U) << "the data port moves whole words";
        looks_since_data = 0;
        for (u8& byte : to)
            byte = 'a' + bytes_read++;
    }
    void out_block(u16, ConstBytes from, bool) override {
        EXPECT_EQ(from.size() % 2, 0U) << "the data port moves whole words";
        looks_since_data = 0;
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
    int looks_since_data = 0; // at the alternate status, which takes 100 ns
    std::string written;
    ide::Channel channel{*this, ide::legacy_channels[0], false, 0};
};

struct Turns : Puppet, ide::ChannelUser {
    Turns() {
        channel.attach(Position::master, *this);
        channel.attach(Position::slave, *this);
    }
    void begin() override {
        story += selected;
        if (const auto action = replace(at_next_begin, nullptr))
            action();
    }
    void advance() override { story += '+'; }
    void give_up() override { story += '!'; }
    void was_reset(bool) override {}
    static void pass(Milliseconds time) { tasks::sleep_for(time).take(); }

    std::string story;
    std::function<void()> at_next_begin;
    testing::ScopedTrace key{__FILE__, __LINE__,
                             "M or S: begin(), with that drive selected. +: poll_. !: deadline_."};
};

TEST_F(Turns, OneDriveHasTheChannelAtATime) {
    channel.acquire(Position::master);
    channel.acquire(Position::slave);
    EXPECT_EQ(story, "M");
    channel.release();
    EXPECT_EQ(story, "MS");
    channel.release();
    EXPECT_STREQ(name_of(channel.state()), "idle");
    channel.acquire(Position::slave);
    EXPECT_EQ(story, "MSS");
}

TEST_F(Turns, OneDriveThatIsStillBeingSelectedKeepsItsTurn) {
    status = busy;
    channel.acquire(Position::master);
    channel.acquire(Position::slave);
    status = ready;
    pass(8);
    ASSERT_EQ(story, "M") << "the slave asked while the channel was selecting the master";
    channel.release();
    EXPECT_EQ(story, "MS");
}

TEST_F(Turns, ADriveThatAsksAgainInsideBeginIsNotForgotten) {
    at_next_begin = [&] { channel.acquire(Position::master); };
    channel.acquire(Position::master);
    channel.release();
    EXPECT_EQ(story, "MM") << "the master asked again before try_to_select() had returned";
}

TEST_F(Turns, AResetIsWaitedOutAndThenTheOtherDriveGoesFirst) {
    channel.acquire(Position::master);
    channel.reset();
    channel.acquire(Position::master);
    channel.acquire(Position::slave);
    ASSERT_EQ(story, "M") << "a turn began in the middle of a reset";
    pass(100);
    EXPECT_EQ(story, "MS");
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
    EXPECT_FALSE(channel.hurried()) << "the turn before was hurried, but this one is new";
    pass(9'900);
    EXPECT_EQ(story, "M");
    pass(200);
    EXPECT_EQ(story, "M!") << "the slave has been busy for 10 s";
}

TEST_F(Turns, EachHasItsOwnPoll) {
    channel.acquire(Position::master);
    channel.acquire(Position::slave);
    channel.poll_soon();
    channel.release();
    pass(100);
    EXPECT_EQ(story, "MS") << "the master's poll_ must not fire in the slave's turn";
}

TEST_F(Turns, EachHasItsDeadlineBeforeItBegins) {
    at_next_begin = [&] { channel.allow(30'000); };
    channel.acquire(Position::master);
    pass(20'000);
    EXPECT_EQ(story, "M") << "begin() asked for 30 s, and deadline_ was started again after that";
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
        const std::string packet = replace(written, std::string{});
        ASSERT_EQ(packet, "READ" + std::string(12, '\0')) << "this drive takes 16 bytes";
    }
    void interrupt(ide::Reason why, u16 size = 0) {
        status = why == ide::Reason::finished ? ready : wants_data;
        reason = why;
        count = size;
        channel.on_interrupt();
    }
    std::string contents() const { return {buffer, buffer + 8}; }

    ide::AtapiDrive drive{
        channel, Position::master, {.drq_type = ide::DrqType::interrupt, .packet_size = 16}};
    u8 buffer[9] = "12345678";
    PacketCommand command;
    bool ended = false;
};

TEST_F(DataPhase, ThePacketIsPaddedAndTheStatusSettles) {
    start(Flow::reply, 8);
    EXPECT_GE(looks_since_data, 4) << "the status must settle after the packet";
}

TEST_F(DataPhase, TheStatusSettlesAfterEachBlock) {
    start(Flow::reply, 8);
    for (const u16 size : {2, 3, 10}) {
        interrupt(ide::Reason::data_from_drive, size);
        EXPECT_GE(looks_since_data, 4) << "the status must settle after a block of " << size;
    }
}

TEST_F(DataPhase, AnOddBlockMayLeaveAnOddRoom) {
    start(Flow::reply, 6);
    interrupt(ide::Reason::data_from_drive, 3);
    interrupt(ide::Reason::data_from_drive, 7);
    EXPECT_EQ(bytes_read, 12U) << "blocks of 3 and 7 bytes are 2 and 4 words";
    EXPECT_EQ(contents(), "abcefg78") << "d is a pad, and the buffer ends after 6 bytes";
    EXPECT_EQ(command.transferred, 6U);
}

TEST_F(DataPhase, AnOddBlockIsReadInWordsAndItsPadDropped) {
    start(Flow::reply, 8);
    interrupt(ide::Reason::data_from_drive, 3);
    interrupt(ide::Reason::finished);
    EXPECT_EQ(bytes_read, 4U);
    EXPECT_EQ(contents(), "abc45678") << "the drive sent abc, and d as a pad";
    EXPECT_EQ(command.transferred, 3U);
}

TEST_F(DataPhase, WhatDoesNotFitIsReadAndDropped) {
    start(Flow::reply, 4);
    interrupt(ide::Reason::data_from_drive, 0xFFFF);
    interrupt(ide::Reason::finished);
    EXPECT_EQ(bytes_read, 0x10000U) << "the drive does not go on until its whole block is read";
    EXPECT_EQ(contents(), "abcd5678") << "the buffer ends after 4 bytes";
    EXPECT_EQ(command.transferred, 4U);
    EXPECT_TRUE(ended && command.outcome == Outcome::good);
}

TEST_F(DataPhase, WhatDoesNotFitMayBeAWholeBlock) {
    start(Flow::reply, 4);
    interrupt(ide::Reason::data_from_drive, 4);
    interrupt(ide::Reason::data_from_drive, 2);
    EXPECT_FALSE(ended) << "the first block fitted exactly, so the second is the first overrun";
    EXPECT_EQ(bytes_read, 6U);
    EXPECT_EQ(contents(), "abcd5678");
}

TEST_F(DataPhase, ADriveThatGoesOnAfterAnOverrunIsReset) {
    start(Flow::reply, 4);
    interrupt(ide::Reason::data_from_drive, 6);
    EXPECT_FALSE(ended) << "the first block that does not fit is read and dropped";
    interrupt(ide::Reason::data_from_drive, 6);
    EXPECT_TRUE(ended && command.outcome == Outcome::garbled) << "the second calls for a reset";
    EXPECT_EQ(bytes_read, 6U) << "nothing of the second block is read";
}

TEST_F(DataPhase, ACountOfZeroIsResetAtOnce) {
    start(Flow::reply, 4);
    interrupt(ide::Reason::data_from_drive, 0);
    EXPECT_TRUE(ended && command.outcome == Outcome::garbled) << "a count of 0 calls for a reset";
}

TEST_F(DataPhase, ThePacketAndDataOfRequestSenseAreItsOwn) {
    start(Flow::reply, 8);
    status = ready | 1; // CHECK
    reason = ide::Reason::finished;
    channel.on_interrupt();
    interrupt(ide::Reason::packet);
    EXPECT_EQ(written.substr(0, 1), "\x03") << "running() is now REQUEST SENSE, not *command_";
    interrupt(ide::Reason::data_from_drive, 18);
    EXPECT_EQ(contents(), "12345678") << "sense data goes to running().data, not command_->data";
}

TEST_F(DataPhase, WritesGoInTheDrivesBlocks) {
    start(Flow::to_drive, 6);
    interrupt(ide::Reason::data_to_drive, 4);
    EXPECT_EQ(written, "1234");
    EXPECT_GE(looks_since_data, 4) << "the status must settle after a block";
    interrupt(ide::Reason::data_to_drive, 2);
    interrupt(ide::Reason::finished);
    EXPECT_EQ(written, "123456");
    EXPECT_TRUE(ended && command.outcome == Outcome::good);
}

TEST_F(DataPhase, WritesNeverGoBeyondTheBuffer) {
    start(Flow::to_drive, 6);
    interrupt(ide::Reason::data_to_drive, 4);
    interrupt(ide::Reason::data_to_drive, 4);
    EXPECT_EQ(written, "1234") << "the drive asked for 4 more bytes when 2 were left";
    EXPECT_TRUE(ended && command.outcome == Outcome::garbled) << "that calls for a reset";
}

TEST_F(DataPhase, WritesAreNeverOdd) {
    start(Flow::to_drive, 6);
    interrupt(ide::Reason::data_to_drive, 3);
    EXPECT_EQ(written, "") << "the drive asked for 3 bytes";
    EXPECT_TRUE(ended && command.outcome == Outcome::garbled) << "that calls for a reset";
}

struct Engine : testing::Test {
    using Direction = ide::BusMaster::Direction;
    using Ending = ide::BusMaster::Ending;
    static constexpr u16 port = 0xC000;
    static constexpr usize boundary = 64 * KiB;

    void TearDown() override {
        for (const std::string& violation : machine.violations)
            ADD_FAILURE() << "protocol violation: " << violation;
    }

    // Memory that starts `offset` bytes after a 64 KiB boundary.
    static u8* place(std::vector<u8>& room, usize offset, usize size) {
        room.assign(boundary + offset + size, 0);
        return room.data() + -address_of(room.data()) % boundary + offset;
    }
    void start(ide::BusMaster& which, usize offset, usize size, Direction direction) {
        buffer = {place(memory, offset, size), size};
        which.prepare(buffer, direction);
        EXPECT_FALSE(chip.running()) << "prepare() must not start the engine";
        EXPECT_EQ(chip.read(port), static_cast<int>(direction)) << "prepare() sets the direction";
        EXPECT_EQ(chip.read(port + 2) & 6, 0) << "prepare() must clear status bits 1 and 2";
        which.start();
        EXPECT_TRUE(chip.running()) << "start() must start the engine";
        chip.expect(size);
    }
    std::string stop(ide::BusMaster& which) {
        const Ending ending = which.stop();
        EXPECT_FALSE(chip.running()) << "stop() must halt the engine, however it ended";
        return ending == Ending::complete    ? "complete"
               : ending == Ending::cut_short ? "cut_short"
                                             : "bus_error";
    }
    void fills(ide::BusMaster& which, usize offset, usize size) {
        SCOPED_TRACE(host::printed("{} bytes, from {} after a boundary", size, offset));
        start(which, offset, size, Direction::to_memory);
        const ConstBytes data(noise().data(), size);
        EXPECT_TRUE(chip.to_memory(data)) << "the table ended before the data did";
        EXPECT_TRUE(StringView(buffer) == StringView(data)) << "the bytes went astray";
        EXPECT_EQ(stop(which), "complete");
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
    EXPECT_EQ(stop(engine), "complete");
}

TEST_F(Engine, SplitsAtEveryBoundary) {
    fills(engine, boundary - 4, 2048);
    fills(engine, boundary - 2048, 2048);
    fills(engine, 0, boundary);
    fills(engine, 4, ide::BusMaster::max_transfer);
}

TEST_F(Engine, KeepsItsTableOffABoundaryWhereverItLives) {
    std::vector<u8> room;
    constexpr usize size = ide::BusMaster::max_transfer;
    buffer = {place(memory, 4, size), size};
    for (usize before = 0; before <= sizeof engine; before += alignof(ide::BusMaster)) {
        u8* home = place(room, boundary - before, sizeof engine);
        ide::BusMaster& which = *new (home) ide::BusMaster(machine, port);
        which.prepare(buffer, Direction::to_memory);
        which.start();
        EXPECT_TRUE(chip.running()) << "start() must start the engine";
        chip.expect(size);
        stop(which);
        ASSERT_TRUE(machine.violations.empty())
            << "with 65 regions, and the BusMaster " << before << " bytes before a boundary";
    }
}

TEST_F(Engine, TellsHowItEndedAndStartsAfresh) {
    start(engine, 0, 2048, Direction::to_memory);
    EXPECT_EQ(stop(engine), "cut_short") << "the engine was active until it was stopped";
    start(engine, 0, 2048, Direction::to_memory);
    chip.fail();
    chip.saw_interrupt();
    EXPECT_EQ(stop(engine), "bus_error");
    fills(engine, 0, 2048);
}

} // namespace
