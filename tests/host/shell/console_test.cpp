// The console's parts: terminal, keyboard, input queue and UART.
#include "drivers/console/input_queue.h"
#include "drivers/console/keyboard.h"
#include "drivers/console/uart.h"
#include "tests/host/shell/screen.h"
#include "tests/host/support/byte_ports.h"

#include <gtest/gtest.h>
#include <iconv.h>

using namespace console;
using host::to_view;

namespace {

std::string typed_by(std::initializer_list<u8> codes) {
    ScanCodeDecoder decoder;
    host::StringWriter typed;
    for (const u8 code : codes)
        decoder.feed(code, typed);
    return typed.text;
}

std::string take_all(InputQueue& queue) {
    std::string text;
    while (!queue.empty())
        text += queue.take();
    return text;
}

// Every port reads as `value`, unless `latches` is set and it has been written to.
struct FakePorts final : host::BytePorts {
    u8 in8(u16 port) override { return latches && written.count(port) ? written[port] : value; }
    void out8(u16 port, u8 byte) override { written[port] = byte; }

    u8 value = 0xFF;
    bool latches = false;
    std::map<u16, u8> written;
};

constexpr u16 com1 = 0x3F8;

} // namespace

TEST(Terminal, AFullRowWrapsOnlyWhenMoreComes) {
    Screen screen;
    const std::string full(columns, 'x');
    screen.write(to_view(full + "\n" + full + "y"));
    EXPECT_EQ(screen.text(1), full);
    EXPECT_EQ(screen.text(2), "y");
}

TEST(Terminal, Scrolls) {
    Screen screen;
    for (int line = 0; line < 100; line++)
        print(screen, "line {}\n", line);
    EXPECT_EQ(screen.text(0), "line 76");
    EXPECT_EQ(screen.text(23), "line 99");
    EXPECT_EQ(screen.text(24), "");
}

TEST(Terminal, MovesAndErases) {
    Screen screen;
    screen.write("abcdef\nghijkl\nmnopqr\x1b[2;3H\x1b[K");
    EXPECT_EQ(screen.text(1), "gh");
    screen.write("\x1b[A\x1b[1K\tT\x1b[99999999999D\x1b[2B\x1b[C\x1b[J");
    EXPECT_EQ(screen.text(0), "   def  T");
    EXPECT_EQ(screen.text(2), "m");
    screen.write("\x1b[999;999H");
    EXPECT_EQ(screen.cursor(), rows * columns - 1);
}

TEST(Terminal, AnsiColoursBecomeVgaAttributes) {
    Screen screen;
    screen.write("\x1b[31ma\x1b[1;37;44mb\x1b[0;7mc\x1b[m\x1b[96md\x1b[39me");
    const Span<const Cell> row = screen.terminal.visible_row(0);
    EXPECT_EQ(std::vector<Cell>(row.begin(), row.begin() + 5),
              (std::vector<Cell>{0x0461, 0x1F62, 0x7063, 0x0B64, 0x0765}));
}

TEST(Terminal, ACharacterMaySpanWrites) {
    Screen screen;
    for (const char byte : StringView("é─日\xFF!"))
        screen.put(byte);
    EXPECT_EQ(screen.text(0), "é─■■■!");
}

TEST(Terminal, TheStatusRowLeavesNoTrace) {
    Screen screen;
    screen.write("\x1b[25Hbeneath");
    screen.terminal.show_status("50%", columns / 2);
    EXPECT_EQ(screen.text(24), "50%");
    screen.terminal.hide_status();
    EXPECT_EQ(screen.text(24), "beneath");
}

TEST(Cp437, AgreesWithIconv) {
    iconv_t converter = iconv_open("UTF-32LE", "CP437");
    for (u32 byte = ' '; byte <= 0xFF; byte++) {
        char from = static_cast<char>(byte);
        u32 expected = 0;
        char* in = &from;
        char* out = reinterpret_cast<char*>(&expected);
        usize in_size = 1;
        usize out_size = sizeof expected;
        ASSERT_EQ(iconv(converter, &in, &in_size, &out, &out_size), 0U);
        EXPECT_EQ(cp437::to_unicode(byte), expected);
        EXPECT_EQ(cp437::from_unicode(expected), byte);
    }
    iconv_close(converter);
}

TEST(Keyboard, ShiftCapsLockAndControl) {
    EXPECT_EQ(typed_by({0x1E, 0x9E, 0x2A, 0x1E, 0x02, 0xAA, 0x02}), "aA!1");
    EXPECT_EQ(typed_by({0x2A, 0x36, 0xAA, 0x1E}), "A"); // the other shift is still down
    EXPECT_EQ(typed_by({0x3A, 0x3A, 0xBA, 0x1E, 0x02, 0x2A, 0x1E}), "A1a");
    EXPECT_EQ(typed_by({0xE0, 0x1D, 0x2E, 0xE0, 0x9D, 0x2E}), "\003c");
    EXPECT_EQ(typed_by({0x3B, 0x2A, 0x58, 0xAA, 0x38, 0x2D}), "\033[11~\033[24;2~\033[120;3u");
}

TEST(Keyboard, CursorKeysAndKeypad) {
    EXPECT_EQ(typed_by({0xE0, 0x48, 0xE0, 0xC8, 0xE0, 0x4B, 0xE0, 0x47, 0xE0, 0x53}),
              "\x1b[A\x1b[D\x1b[H\x1b[3~");
    EXPECT_EQ(typed_by({0x4F, 0x45, 0xC5, 0x4F, 0xE0, 0x2A, 0xE0, 0x4F, 0x1E, 0xE0, 0x1C}),
              "\x1b[F1\x1b[Fa\r");
}

TEST(Keyboard, PauseAndFunctionKeysTypeNothing) {
    EXPECT_EQ(typed_by({0xE1, 0x1D, 0x45, 0xE1, 0x9D, 0xC5, 0x46, 0x59, 0x4F}), "\x1b[F");
}

TEST(Keyboard, AMissingControllerIsNoticed) {
    FakePorts nothing;
    EXPECT_FALSE(Keyboard().initialize(nothing));
}

TEST(InputQueue, CrLfIsOneLineEnd) {
    InputQueue queue;
    queue.write("a\r");
    queue.write("\nb\n\n\r\r\n");
    EXPECT_EQ(take_all(queue), "a\rb\n\n\r\r");
}

TEST(InputQueue, ControlCCancelsTheForegroundTaskOrElseIsInput) {
    InputQueue queue;
    queue.write("\003");
    EXPECT_FALSE(tasks::cancelled());
    EXPECT_EQ(take_all(queue), "\003");
    for (const bool before_the_command_starts : {false, true}) {
        queue.set_foreground(before_the_command_starts ? 0 : 1);
        queue.write("\003next");
        queue.set_foreground(1);
        EXPECT_TRUE(tasks::cancelled());
        EXPECT_EQ(take_all(queue), "next");
        tasks::clear_cancel();
    }
}

TEST(Uart, AMissingOneTakesNoOutputAndGivesNoInput) {
    FakePorts nothing;
    Uart uart;
    uart.initialize(nothing, com1);
    nothing.written.clear();
    uart.send('x');
    EXPECT_TRUE(nothing.written.empty());
    EXPECT_FALSE(uart.has_input());
}

TEST(Uart, TheFifoStaysOffWhileAByteIsWaiting) {
    constexpr u8 idle = 0x60;
    for (const bool byte_waiting : {false, true}) {
        FakePorts ports;
        ports.latches = true;
        ports.value = idle | (byte_waiting ? 1 : 0);
        Uart uart;
        uart.initialize(ports, com1);
        uart.use_fifo_if_quiet();
        EXPECT_EQ(ports.written.count(com1 + 2), byte_waiting ? 0U : 1U);
    }
}
