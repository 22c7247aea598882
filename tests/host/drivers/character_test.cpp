// The printer and the clock, against ports that can do what no emulator's will.
#include "drivers/character/standard.h"
#include "kernel/lib/calendar.h"
#include "tests/host/support/byte_ports.h"
#include "tests/host/support/host_kernel.h"

#include <chrono>
#include <gtest/gtest.h>

namespace {

struct SmallPorts : host::BytePorts {
    static constexpr u8 printer_ready = 0xD8, printer_busy = 0x58, printer_empty = 0x70;

    u8 in8(u16 port) override {
        if (port == 0x379)
            return printed.size() < room ? printer_ready : when_full;
        return port == 0x71 ? cmos[latch] : latch;
    }
    void out8(u16 port, u8 value) override {
        if (port == 0x71)
            cmos[latch] = value;
        else if (port != 0x37A)
            latch = value;
        else if ((value & 1) != 0)
            printed += static_cast<char>(latch);
    }

    u8 latch = 0;
    u8 cmos[256]{};
    std::string printed;
    usize room = 3;
    u8 when_full = printer_busy;
};

struct Character : testing::Test {
    character::Transfer output(RequestCode command = RequestCode::output) {
        character::Transfer request{.buffer = text, .count = 5};
        request.header.command = command;
        return request;
    }

    SmallPorts ports;
    Ref<Device> printer = character::make_printer(ports).take();
    Ref<Device> clock = character::make_clock(ports).take();
    u8 text[6] = "hello";
};

TEST_F(Character, OutputUntilBusyStopsAtOnce) {
    auto request = output(RequestCode::output_until_busy);
    printer->strategy(request.header);
    EXPECT_EQ(request.header.status.word, 0x0100);
    EXPECT_EQ(request.count, 3);
    EXPECT_TRUE(*character::ask(*printer, RequestCode::output_status));
}

TEST_F(Character, OutputsWaitForThePrinterInOrder) {
    auto first = output(), second = output();
    printer->strategy(first.header);
    printer->strategy(second.header);
    EXPECT_FALSE(first.header.status.done());
    ports.room = 100;
    EXPECT_TRUE(printer->wait(second.header));
    EXPECT_EQ(ports.printed, "hellohello");
}

TEST_F(Character, AStuckOrEmptyPrinterFailsWithTheCountThatWent) {
    for (const auto& [status, word] : {std::pair{SmallPorts::printer_busy, 0x8102},
                                       std::pair{SmallPorts::printer_empty, 0x8109}}) {
        ports.printed.clear();
        ports.when_full = status;
        auto request = output();
        EXPECT_FALSE(printer->call(request.header));
        EXPECT_EQ(request.header.status.word, word);
        EXPECT_EQ(request.count, 3);
    }
}

TEST_F(Character, AFlushEndsWhatWaits) {
    auto first = output(), second = output();
    printer->strategy(first.header);
    printer->strategy(second.header);
    EXPECT_TRUE(character::ask(*printer, RequestCode::output_flush));
    EXPECT_EQ(first.header.status.word, 0x810C);
    EXPECT_EQ(second.header.status.word, 0x810C);
    EXPECT_EQ(second.count, 0);
}

TEST_F(Character, TheRtcIsWrittenAndReadInEachOfItsModes) {
    constexpr struct {
        u8 mode, hour, recorded;
    } cases[] = {{0x02, 23, 0x23}, {0x06, 23, 23},   {0x00, 23, 0x91},
                 {0x04, 23, 0x8B}, {0x00, 12, 0x92}, {0x00, 0, 0x12}};
    for (const auto& each : cases) {
        ports.cmos[0x0B] = each.mode;
        ASSERT_TRUE(character::set_clock({.days = 40000, .minute = 30, .hour = each.hour}));
        EXPECT_EQ(ports.cmos[0x04], each.recorded);
        clock = {};
        clock = character::make_clock(ports).take();
        EXPECT_EQ(character::read_clock()->days, 40000);
        EXPECT_EQ(character::read_clock()->hour, each.hour);
    }
}

TEST(Calendar, AgreesWithTheStandardLibraryOnEveryDay) {
    using namespace std::chrono;
    const sys_days first = 1980y / 1 / 1;
    for (sys_days today = first; today <= sys_days{2099y / 12 / 31}; today += days{1}) {
        const year_month_day expected = today;
        const u32 count = (today - first).count();
        const calendar::Date date = calendar::date_after(count);
        ASSERT_TRUE(year(date.year) / date.month / date.day == expected);
        ASSERT_EQ(calendar::days_until(date), count);
        ASSERT_EQ(calendar::weekday_after(count), weekday(today).c_encoding());
    }
}

} // namespace
