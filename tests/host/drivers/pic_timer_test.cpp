// The 8259 code against a model of the chips (Intel 8259A data sheet), and the timers.
#include "kernel/pic.h"
#include "kernel/timer.h"

#include <gtest/gtest.h>

namespace {

struct Chip {
    std::vector<u8> icws;
    u8 imr = 0, irr = 0, isr = 0, elcr = 0;
    bool reads_isr = false;

    void command(u8 value) {
        if ((value & 0x10) != 0) {
            icws = {value};
            imr = isr = 0;
            reads_isr = false;
            return;
        }
        EXPECT_EQ(icws.size(), 4U) << "an OCW in the middle of initialisation";
        if ((value & 0xFE) == 0x0A)
            reads_isr = (value & 1) != 0;
        else if ((value & 0xF8) == 0x60)
            isr &= ~(1 << (value & 7));
        else if (value == 0x20)
            isr &= isr - 1;
        else
            ADD_FAILURE() << "unexpected OCW " << +value;
    }
    void data(u8 value) {
        if (!icws.empty() && icws.size() < 4)
            icws.push_back(value);
        else
            imr = value;
    }
};

class Pics : public testing::Test, public Ports {
protected:
    Pics() { pic.initialize(); }

    Chip& chip_at(u16 port) {
        if (port == 0x4D0 || port == 0x4D1)
            return port == 0x4D0 ? master : slave;
        EXPECT_EQ(port & ~0x81, 0x20);
        return (port & 0x80) == 0 ? master : slave;
    }
    u8 in8(u16 port) override {
        const Chip& chip = chip_at(port);
        if (port >= 0x4D0)
            return chip.elcr;
        return (port & 1) != 0 ? chip.imr : chip.reads_isr ? chip.isr : chip.irr;
    }
    void out8(u16 port, u8 value) override {
        Chip& chip = chip_at(port);
        if (port >= 0x4D0)
            chip.elcr = value;
        else
            (port & 1) != 0 ? chip.data(value) : chip.command(value);
    }
    static u16 too_wide() {
        ADD_FAILURE() << "the 8259 takes only bytes";
        return 0;
    }
    u16 in16(u16) override { return too_wide(); }
    u32 in32(u16) override { return too_wide(); }
    void out16(u16, u16) override { too_wide(); }
    void out32(u16, u32) override { too_wide(); }
    void in_block(u16, Bytes, bool) override { too_wide(); }
    void out_block(u16, ConstBytes, bool) override { too_wide(); }

    Chip master, slave;
    Pic pic{*this};
};

TEST_F(Pics, GetTheirFourIcwsInOrderAndEndMaskedButForTheCascade) {
    EXPECT_EQ(master.icws, (std::vector<u8>{0x11, 0x20, 0x04, 0x01}));
    EXPECT_EQ(slave.icws, (std::vector<u8>{0x11, 0x28, 0x02, 0x01}));
    EXPECT_EQ(master.imr, 0xFB);
    EXPECT_EQ(slave.imr, 0xFF);
}

TEST_F(Pics, MasksAndTriggerModesChangeOneLine) {
    pic.unmask(0);
    pic.unmask(14);
    pic.unmask(15);
    pic.mask(14);
    EXPECT_EQ(master.imr, 0xFA);
    EXPECT_EQ(slave.imr, 0x7F);
    EXPECT_EQ(pic.masked(), 0x7FFA);
    slave.elcr = 0x0C;
    pic.make_edge_triggered(11);
    EXPECT_EQ(slave.elcr, 0x04);
}

TEST_F(Pics, EoiReachesTheChipsThatServeTheLine) {
    master.isr = 0x05;
    slave.isr = 0x40;
    slave.irr = 0x80;
    EXPECT_EQ(pic.in_service(), 0x4005);
    EXPECT_EQ(pic.requested(), 0x8000);
    pic.end_of_interrupt(0);
    EXPECT_EQ(pic.in_service(), 0x4004);
    pic.end_of_interrupt(14);
    EXPECT_EQ(pic.in_service(), 0);
}

TEST_F(Pics, SpuriousSevenGetsNoEoiAndFifteenOnlyTheMasters) {
    master.isr = 0x04;
    slave.isr = 0x40;
    EXPECT_TRUE(pic.dismiss_if_spurious(7));
    EXPECT_EQ(pic.in_service(), 0x4004);
    EXPECT_TRUE(pic.dismiss_if_spurious(15));
    EXPECT_EQ(pic.in_service(), 0x4000);
}

TEST_F(Pics, RealInterruptsAreNotDismissed) {
    master.isr = 0x84;
    slave.isr = 0x80;
    for (const u8 line : {7, 14, 15})
        EXPECT_FALSE(pic.dismiss_if_spurious(line));
    EXPECT_EQ(pic.in_service(), 0x8084);
}

struct Alarm {
    void ring() {
        rings.push_back(timers::now());
        if (repeats)
            timer.start(0);
    }
    std::vector<Milliseconds> rings;
    bool repeats = false;
    Timer timer{call<&Alarm::ring>, this};
};

void tick(int count) {
    while (count-- > 0)
        timers::tick();
}

TEST(Timers, FireOnceAndNeverEarlyEvenIfStartedLateInATick) {
    Alarm alarms[20];
    const Milliseconds latest_start = timers::now() + timers::tick_length;
    for (Milliseconds i = 0; i < 20; i++)
        alarms[i * 7 % 20].timer.start(i * 7 % 20);
    tick(30);
    for (Milliseconds delay = 0; delay < 20; delay++) {
        ASSERT_EQ(alarms[delay].rings.size(), 1U);
        EXPECT_GE(alarms[delay].rings[0], latest_start + delay);
        EXPECT_LT(alarms[delay].rings[0], latest_start + delay + timers::tick_length);
    }
}

TEST(Timers, CanBeStoppedRestartedAndDestroyed) {
    Alarm stopped, postponed, repeating;
    stopped.timer.start(0);
    postponed.timer.start(0);
    repeating.repeats = true;
    repeating.timer.start(0);
    std::make_unique<Alarm>()->timer.start(0);
    stopped.timer.stop();
    postponed.timer.start(1000);
    tick(5);
    EXPECT_TRUE(stopped.rings.empty());
    EXPECT_TRUE(postponed.rings.empty());
    EXPECT_EQ(repeating.rings.size(), 5U);
}

} // namespace
