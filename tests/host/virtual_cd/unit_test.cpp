// The virtual drive's answers to MMC packets.
#include "drivers/virtual_cd/blank_disc.h"
#include "kernel/task.h"
#include "tests/host/virtual_cd/rig.h"

#include <gtest/gtest.h>

using namespace rig;

namespace {

// Data at 0; audio at 15 after a pregap of 5, with index 2 at 20; CD+G at 25; lead-out at 30.
class Mixed : public testing::Test {
protected:
    Folder folder{{{"a", numbered(0, 10, cooked_size) + numbered(10, 15, raw_size) +
                             numbered(0xE5, 5, raw_size + subcode_size)}}};
    Player player{folder.load("CATALOG 1234567890128\nFILE a BINARY\nTRACK 9 MODE1/2048\n"
                              "INDEX 1 0:0:0\nTRACK 10 AUDIO\nFLAGS DCP PRE\nISRC AAXXX2600001\n"
                              "INDEX 0 0:0:10\nINDEX 1 0:0:15\nINDEX 2 0:0:20\n"
                              "TRACK 11 CDG\nINDEX 1 0:0:25\n")};

    string play(u8 from, u8 to) { return player.ask({{0x47, 0, 0, 0, 2, from, 0, 2, to}}); }
    string pause(u8 resume = 0) { return player.ask({{0x4B, 0, 0, 0, 0, 0, 0, 0, resume}}); }
    string tray(u8 action) { return player.ask({{0x1B, 0, 0, 0, action}}); }
    string event() { return player.ask({{0x4A, 1, 0, 0, 0x10, 0, 0, 0, 8}}).substr(4, 2); }
    int status() { return player.sub_channel(1)[1]; }
};

TEST_F(Mixed, IdentifiesItselfAndRefusesTheUnknown) {
    EXPECT_EQ(player.ask({{0x12, 0, 0, 0, 5}}), bytes({5, 0x80, 0, 0x21, 31}));
    EXPECT_EQ(player.ask({{0x25}}), bytes({0, 0, 0, 29, 0, 0, 8, 0}));
    EXPECT_EQ(player.ask({{0xFF}}), "5/20");
    EXPECT_EQ(player.ask({{0x03, 0, 0, 0, 14}}),
              bytes({0x70, 0, 5, 0, 0, 0, 0, 10, 0, 0, 0, 0, 0x20, 0}));
    EXPECT_EQ(player.tell({{0x2A, 0, 0, 0, 0, 0, 0, 0, 1}}, string(2048, 0)), "7/27");
    EXPECT_EQ(player.ask({{0x46, 2, 0, 0x20, 0, 0, 0, 0, 12}}), bytes({0, 0, 0, 4, 0, 0, 0, 8}));
}

TEST_F(Mixed, ListsItsTracks) {
    EXPECT_EQ(player.ask({{0x43, 0, 0, 0, 0, 0, 0, 0, 20}}),
              bytes({0, 34, 9, 11, 0, 0x14, 9, 0, 0, 0, 0, 0, 0, 0x13, 10, 0, 0, 0, 0, 15}));
    EXPECT_EQ(player.ask({{0x43, 2, 0, 0, 0, 0, 0xAA, 0, 99}}),
              bytes({0, 10, 9, 11, 0, 0x10, 0xAA, 0, 0, 0, 2, 30}));
    EXPECT_EQ(player.ask({{0x43, 0, 0, 0, 0, 0, 0, 0, 99, 0x40}}),
              bytes({0, 10, 1, 1, 0, 0x14, 9, 0, 0, 0, 0, 0}));
    EXPECT_EQ(player.ask({{0x43, 0, 0, 0, 0, 0, 12, 0, 99}}), "5/24");
}

TEST_F(Mixed, ReadsWhatEachTrackAllows) {
    EXPECT_EQ(player.read(8, 2), numbered(8, 2, cooked_size));
    EXPECT_EQ(player.read(9, 2), "5/64");
    EXPECT_EQ(player.read(29, 2), "5/21");
    EXPECT_EQ(player.read_cd(9, 0x10, 0, 2),
              numbered(9, 1, cooked_size) + numbered(10, 1, raw_size));
    EXPECT_EQ(player.read_cd(9, 0x20), bytes({0, 2, 9, 1}));
    EXPECT_EQ(player.read_cd(9, 0), "");
    EXPECT_EQ(player.ask({{0xBE, 1 << 2, 0, 0, 0, 9, 0, 0, 1, 0x10}}), "5/64");
}

TEST_F(Mixed, SubcodeCarriesQWithItsCrc) {
    // The CRC is Python's binascii.crc_hqx of the ten bytes, inverted.
    const string q = bytes({0x31, 0x10, 0, 0, 0, 3, 0, 0, 2, 0x12, 0xD4, 0x1C});
    EXPECT_EQ(player.read_cd(12, 0, 2).substr(0, 12), q);
    string expected;
    for (const char byte : q)
        for (int bit = 7; bit >= 0; bit--)
            expected += static_cast<char>(0x80 | (byte >> bit & 1) << 6);
    EXPECT_EQ(player.read_cd(12, 0, 1), expected);
    EXPECT_EQ(player.read_cd(12, 0, 4), string(96, 0));
    EXPECT_EQ(player.read_cd(26, 0x10, 4), string(raw_size, '\xE6') + string(96, 0x26));
    EXPECT_EQ(player.read_cd(12, 0, 3), "5/24");
}

TEST_F(Mixed, PositionFollowsSeeksAndReads) {
    EXPECT_EQ(player.ask({{0x2B, 0, 0, 0, 0, 12}}), "");
    EXPECT_EQ(player.sub_channel(1),
              bytes({0, 0x15, 0, 12, 1, 0x13, 10, 0, 0, 0, 0, 12, 0xFF, 0xFF, 0xFF, 0xFD}));
    EXPECT_EQ(player.sub_channel(1, true).substr(8), bytes({0, 0, 2, 12, 0, 0, 0, 3}));
    player.read_cd(21);
    EXPECT_EQ(player.sub_channel(1).substr(6), bytes({10, 2, 0, 0, 0, 21, 0, 0, 0, 6}));
}

TEST_F(Mixed, GivesItsCodes) {
    EXPECT_EQ(player.sub_channel(2).substr(8), "\x80" + string("1234567890128") + string(2, 0));
    EXPECT_EQ(player.sub_channel(3, false, 10).substr(8, 13), "\x80" + string("AAXXX2600001"));
    EXPECT_EQ(player.sub_channel(3, false, 11).substr(8), string(16, 0));
    EXPECT_EQ(player.sub_channel(3, false, 12), "5/24");
}

TEST_F(Mixed, PlaysPausesAndEnds) {
    EXPECT_EQ(pause(), "5/2C");
    EXPECT_EQ(play(5, 20), "5/64");
    EXPECT_EQ(play(15, 31), "5/21");
    EXPECT_EQ(play(20, 15), "5/24");
    ASSERT_EQ(play(15, 30), "");
    StillPlayback& playback = *StillPlayback::latest;
    EXPECT_EQ(playback.until, 30U);
    playback.at = 26;
    EXPECT_EQ(player.sub_channel(1).substr(1, 11),
              bytes({0x11, 0, 12, 1, 0x10, 11, 1, 0, 0, 0, 26}));
    pause();
    EXPECT_EQ(status(), 0x12);
    pause(1);
    EXPECT_EQ(status(), 0x11);
    playback.now = Playback::State::completed;
    EXPECT_EQ(status(), 0x13);
    EXPECT_EQ(status(), 0x15);
    play(15, 30);
    player.ask({{0x4E}});
    EXPECT_EQ(pause(1), "5/2C");
}

TEST_F(Mixed, KeepsFourPortsAndRoutesTwo) {
    const string page = bytes({0x0E, 14, 4, 0, 0, 0, 0, 0, 2, 10, 1, 20, 8, 30, 0, 40});
    EXPECT_EQ(player.select(page), "");
    EXPECT_EQ(player.page(0x0E), page);
    play(15, 30);
    EXPECT_EQ(StillPlayback::latest->routing, bytes({2, 10, 1, 20}));
    EXPECT_EQ(player.select(page.substr(0, 12)), "5/1A");
    EXPECT_EQ(player.select(bytes({0x01, 0})), "5/26");
}

TEST_F(Mixed, HasATrayAndALock) {
    player.ask({{0x1E, 0, 0, 0, 1}});
    EXPECT_EQ(player.page(0x2A)[6], 0x2B);
    EXPECT_EQ(tray(2), "2/53");
    player.ask({{0x1E}});
    play(15, 30);
    EXPECT_EQ(tray(2), "");
    EXPECT_EQ(StillPlayback::latest->now, Playback::State::idle);
    EXPECT_EQ(player.read(0), "2/3A");
    EXPECT_EQ(event(), bytes({3, 1}));
    EXPECT_EQ(tray(3), "");
    EXPECT_EQ(event(), bytes({2, 2}));
    EXPECT_EQ(event(), bytes({0, 2}));
    EXPECT_EQ(player.ask({{0}}), "6/28");
    EXPECT_EQ(player.ask({{0}}), "");
}

TEST_F(Mixed, PassesOnItsFilesFailures) {
    tasks::cancel(tasks::current());
    EXPECT_EQ(player.read(0), "11/00");
    tasks::clear_cancel();
    folder.last_opened->failure = {Errc::unreadable, "scratch"};
    EXPECT_EQ(player.read(0), "3/11");
    folder.last_opened->failure = {Errc::disc_changed, "swap"};
    EXPECT_EQ(player.read(0), "2/3A");
    EXPECT_EQ(player.ask({{0}}), "2/3A");
}

TEST(Blank, TakesEachBlockType) {
    Player player(make_blank_disc(100));
    const auto write = [&](u8 type, u8 sector, const string& data) {
        string page = player.page(5);
        page[4] = static_cast<char>(type);
        const string selected = player.select(page);
        return selected + player.tell({{0x2E, 0, 0, 0, 0, sector, 0, 0, 1}}, data);
    };
    EXPECT_EQ(player.ask({{0x46, 2, 0, 0x20, 0, 0, 0, 0, 16}}).substr(8),
              bytes({0, 0x20, 1, 12, 0, 0, 0, 99}));
    const string zeros(cooked_size, 0), form_2 = bytes({0, 0, 0x20, 0, 0, 0, 0x20, 0});
    const string mode_0 = player.read_cd(4).substr(0, 15) + string(2337, 0);
    EXPECT_EQ(write(8, 1, string(2048, 'a')), "");
    EXPECT_EQ(write(10, 2, string(2048, 'b')), "");
    EXPECT_EQ(write(9, 3, form_2 + string(2328, 'c')), "");
    EXPECT_EQ(write(8, 4, string(2048, 'd')), "");
    EXPECT_EQ(write(0, 4, mode_0), "");
    EXPECT_EQ(player.read(0, 6), zeros + numbered('a', 3, cooked_size) + zeros + zeros);
    EXPECT_EQ(player.read_cd(1, 0x20, 0, 4),
              bytes({0, 2, 1, 1, 0, 2, 2, 2, 0, 2, 3, 2, 0, 2, 4, 0}));
    EXPECT_EQ(player.read_cd(3, 0x10), string(2328, 'c'));
    EXPECT_EQ(write(8, 1, zeros), "");
    EXPECT_EQ(player.read(1), zeros);
    EXPECT_EQ(write(8, 100, zeros), "5/21");
    EXPECT_EQ(write(9, 1, zeros), "5/24");
    EXPECT_EQ(write(7, 1, zeros).substr(0, 4), "5/26");
}

} // namespace
