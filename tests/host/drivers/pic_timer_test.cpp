// The 8259 code against a model of the chips (Intel 8259A data sheet), and the timers.
#include "kernel/cpu.h"
#include "kernel/pic.h"
#include "kernel/timer.h"
#include "tests/host/support/host_kernel.h"

#include <gtest/gtest.h>

namespace {

std::string hex(unsigned value) {
    return host::printed("{:02X}h", value);
}

struct Chip {
    std::vector<u8> icws;
    u8 imr = 0, irr = 0, isr = 0, elcr = 0;
    bool reads_isr = false;
    int eois = 0;

    void command(u8 value) {
        if ((value & 0x10) != 0) {
            icws = {value};
            imr = isr = 0;
            reads_isr = false;
            return;
        }
        EXPECT_EQ(icws.size(), 4U) << "an OCW in the middle of initialisation";
        eois += (value & 0x20) != 0 ? 1 : 0;
        if ((value & 0xFE) == 0x0A)
            reads_isr = (value & 1) != 0;
        else if ((value & 0xF8) == 0x60)
            isr &= ~(1 << (value & 7));
        else if (value == 0x20)
            isr &= isr - 1;
        else
            ADD_FAILURE() << "the command port got " << hex(value) << ", which is no EOI or OCW3";
    }
    void data(u8 value) {
        if (!icws.empty() && icws.size() < 4)
            icws.push_back(value);
        else
            imr = value;
    }
    std::string set_up() const {
        std::string words;
        for (const u8 word : icws)
            words += (words.empty() ? "" : " ") + hex(word);
        return words;
    }
};

class Pics : public testing::Test, public Ports {
protected:
    Pics() { pic.initialize(); }

    Chip& chip_at(u16 port) {
        if (port == 0x4D0 || port == 0x4D1)
            return port == 0x4D0 ? master : slave;
        EXPECT_TRUE((port & ~0x81) == 0x20) << "no 8259 has the port " << hex(port);
        return (port & 0x80) == 0 ? master : slave;
    }
    u8 in8(u16 port) override {
        const Chip& chip = chip_at(port);
        if (port >= 0x4D0)
            return chip.elcr;
        return (port & 1) != 0 ? chip.imr : chip.reads_isr ? chip.isr : chip.irr;
    }
    void out8(u16 port, u8 value) override {
        host::allow_interrupt();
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

    std::string masks() const { return host::printed("{:04X}h", slave.imr << 8 | master.imr); }
    // As the chips stand when the CPU has taken this line.
    void take(u8 line) {
        master.isr = 1 << (line < 8 ? line : 2);
        slave.isr = line < 8 ? 0 : 1 << (line - 8);
        master.eois = slave.eois = 0;
    }

    Chip master, slave;
    Pic pic{*this};
};

TEST_F(Pics, GetTheirFourIcwsInOrderAndEndMaskedButForTheCascade) {
    EXPECT_EQ(master.set_up(), "11h 20h 04h 01h");
    EXPECT_EQ(slave.set_up(), "11h 28h 02h 01h");
    EXPECT_EQ(masks(), "FFFBh") << "bit N is IRQ N";
}

TEST_F(Pics, MasksChangeOnceHoweverOftenTheyAreAskedTo) {
    for (const u8 line : {0, 1, 3, 7, 8, 9, 15}) {
        for (int again = 0; again < 2; again++) {
            pic.unmask(line);
            ASSERT_EQ(masks(), host::printed("{:04X}h", 0xFFFB & ~(1 << line)))
                << "after unmask(" << +line << ")";
        }
        for (int again = 0; again < 2; again++) {
            pic.mask(line);
            ASSERT_EQ(masks(), "FFFBh") << "after mask(" << +line << ")";
        }
    }
}

TEST_F(Pics, MasksKeepWhatAnInterruptHandlerChangesMeanwhile) {
    const auto open_and_close = [&] {
        pic.unmask(4);
        pic.mask(4);
    };
    host::race(
        open_and_close, [&] { pic.unmask(5); },
        [&] {
            EXPECT_EQ(masks(), "FFDBh") << "a handler unmasked IRQ 5 in the middle of unmask(4) or "
                                           "mask(4), and its change was lost";
            pic.mask(5);
        });
    EXPECT_TRUE(cpu::interrupts_enabled()) << "mask() or unmask() left interrupts off";
}

TEST_F(Pics, MasksAndTriggerModesChangeOneLine) {
    pic.unmask(0);
    pic.unmask(14);
    pic.unmask(15);
    pic.mask(14);
    EXPECT_EQ(masks(), "7FFAh") << "IRQ 0, 2 and 15 should be open";
    EXPECT_EQ(pic.masked(), 0x7FFA);
    slave.elcr = 0x0C;
    pic.make_edge_triggered(11);
    EXPECT_EQ(slave.elcr, 0x04);
}

TEST_F(Pics, ShowWhatIsRequestedAndInService) {
    master.isr = 0x05;
    slave.isr = 0x40;
    slave.irr = 0x80;
    EXPECT_EQ(pic.in_service(), 0x4005);
    EXPECT_EQ(pic.requested(), 0x8000);
}

TEST_F(Pics, EoiReachesTheChipsThatServeTheLine) {
    for (u8 line = 0; line < 16; line++) {
        take(line);
        pic.end_of_interrupt(line);
        ASSERT_EQ(hex(pic.in_service()), "00h") << "after the EOI for IRQ " << +line;
        ASSERT_EQ(master.eois, 1) << "for IRQ " << +line;
        ASSERT_EQ(slave.eois, line < 8 ? 0 : 1) << "for IRQ " << +line;
    }
}

TEST_F(Pics, SpuriousSevenGetsNoEoiAndFifteenOnlyTheMasters) {
    take(15);
    EXPECT_TRUE(pic.dismiss_if_spurious(7)) << "IRQ 15 is in service, but IRQ 7 is not";
    EXPECT_EQ(master.eois + slave.eois, 0) << "a spurious IRQ 7 gets no EOI";
    take(2);
    master.isr |= 0x80;
    EXPECT_TRUE(pic.dismiss_if_spurious(15)) << "IRQ 7 is in service, but IRQ 15 is not";
    EXPECT_EQ(hex(master.isr), "80h") << "a spurious IRQ 15 must end the master's input 2";
    EXPECT_EQ(slave.eois, 0) << "the slave has nothing in service";
}

TEST_F(Pics, RealInterruptsAreNotDismissed) {
    for (u8 line = 0; line < 16; line++) {
        take(line);
        ASSERT_FALSE(pic.dismiss_if_spurious(line)) << "IRQ " << +line << " is in service";
        ASSERT_EQ(master.eois + slave.eois, 0) << "IRQ " << +line << " has not been handled yet";
    }
}

struct Alarm {
    void ring() {
        rings.push_back(timers::now());
        CHECK(rings.size() < 100 && "a tick fires the same timer again and again");
        if (then)
            then();
    }
    std::vector<Milliseconds> rings;
    std::function<void()> then;
    Timer timer{call<&Alarm::ring>, this};
};

void tick(int count) {
    const InterruptLock lock;
    while (count-- > 0)
        timers::tick();
}

TEST(Timers, FireOnceAndNeverEarlyEvenIfStartedLateInATick) {
    Alarm alarms[20];
    const Milliseconds start = timers::now();
    for (Milliseconds i = 0; i < 20; i++)
        alarms[i * 7 % 20].timer.start(i * 7 % 20);
    tick(30);
    for (Milliseconds delay = 0; delay < 20; delay++) {
        ASSERT_EQ(alarms[delay].rings.size(), 1U) << "times that start(" << delay << ") fired";
        const Milliseconds fired_after = alarms[delay].rings[0] - start;
        const Milliseconds whole_ticks = (delay + timers::tick_length - 1) / timers::tick_length;
        ASSERT_EQ(fired_after, (1 + whole_ticks) * timers::tick_length) << "a delay of " << delay;
    }
}

TEST(Timers, CanBeStoppedRestartedAndDestroyed) {
    Alarm stopped, postponed, repeating;
    stopped.timer.start(0);
    postponed.timer.start(0);
    repeating.then = [&] { repeating.timer.start(0); };
    repeating.timer.start(0);
    std::make_unique<Alarm>()->timer.start(0);
    stopped.timer.stop();
    postponed.timer.start(1000);
    tick(5);
    EXPECT_TRUE(stopped.rings.empty()) << "a timer fired after stop()";
    EXPECT_TRUE(postponed.rings.empty()) << "a second start() must replace the first";
    EXPECT_EQ(repeating.rings.size(), 5U) << "it restarts itself, so it fires in each of 5 ticks";
    repeating.timer.stop();
    tick(250);
    EXPECT_EQ(postponed.rings.size(), 1U) << "a timer that was started twice fires once";
}

TEST(Timers, CanBeStoppedWhenNotRunning) {
    Alarm never_started, fired, stopped, others[2];
    fired.timer.start(0);
    stopped.timer.start(20);
    for (Alarm& other : others)
        other.timer.start(40);
    tick(1);
    for (Alarm* alarm : {&stopped, &never_started, &fired, &stopped})
        alarm->timer.stop();
    tick(20);
    for (const Alarm& other : others)
        EXPECT_EQ(other.rings.size(), 1U) << "stopping an idle timer disturbed a running one";
}

TEST(Timers, CanBeStoppedOrPutOffByAHandlerInTheTickWhenTheyAreDue) {
    for (const bool put_off : {false, true}) {
        Alarm one, other;
        one.then = [&] { put_off ? other.timer.start(1000) : other.timer.stop(); };
        other.then = [&] { put_off ? one.timer.start(1000) : one.timer.stop(); };
        one.timer.start(0);
        other.timer.start(0);
        tick(3);
        EXPECT_EQ(one.rings.size() + other.rings.size(), 1U)
            << "two timers were due, and the first to fire stopped or restarted the other";
    }
}

TEST(Timers, KeepTheTickOutWhileTheyChange) {
    Alarm started, stopped;
    {
        const host::Interrupter ticks([] { tick(1); });
        started.timer.start(0);
    }
    EXPECT_EQ(started.rings.size(), 1U)
        << "start() must finish its work with interrupts off: a tick that came as soon as they "
           "were on again did not find the timer running";
    stopped.timer.start(0);
    {
        const host::Interrupter ticks([] { tick(1); });
        stopped.timer.stop();
    }
    EXPECT_EQ(stopped.rings.size(), 1U)
        << "stop() must do its work with interrupts off: a tick that came just before they went "
           "off should still have found the timer running";
    EXPECT_TRUE(cpu::interrupts_enabled()) << "start() or stop() left interrupts off";
    const InterruptLock lock;
    started.timer.start(0);
    started.timer.stop();
    EXPECT_FALSE(cpu::interrupts_enabled()) << "start() or stop() turned them on in a handler";
}

} // namespace
