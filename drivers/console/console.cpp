#include "drivers/console/console.h"

#include "drivers/console/input_queue.h"
#include "drivers/console/keyboard.h"
#include "drivers/console/uart.h"
#include "drivers/console/vga.h"
#include "kernel/cpu.h"
#include "kernel/irq.h"

namespace console {
namespace {

constexpr u8 keyboard_irq = 1;
constexpr u8 com1_irq = 4;
constexpr u16 com1_base = 0x3F8;
constexpr Milliseconds frame_length = 32;

Terminal terminal;
Vga vga;
Uart com1;
Keyboard keyboard;
InputQueue typed;
bool line_finished = true;
u32 writes = 0;
bool screen_held = false;
struct {
    void (*handler)(void*) = [](void*) {};
    void* context = nullptr;
} listener;

void draw_frame(void* = nullptr);
Timer frame_timer{draw_frame, nullptr};
bool frame_due = false;

void draw_frame(void* /*context*/) {
    const InterruptLock lock;
    if (!screen_held && replace(frame_due, false))
        vga.show(terminal);
}

// Video memory is slow, above all in an emulator. So text scrolls in ordinary memory, and the
// screen catches up once a frame. With interrupts off no timer would fire, so it does so at once.
void screen_changed() {
    const bool timers_run = cpu::interrupts_enabled();
    const InterruptLock lock;
    const bool already_due = replace(frame_due, true);
    if (!timers_run)
        hold_screen(false); // a panic must be seen
    else if (!already_due)
        frame_timer.start(frame_length);
}

class ScreenWriter final : public Writer {
public:
    void write(StringView text) override {
        terminal.write(text);
        screen_changed();
    }
} screen_writer;

class SerialWriter final : public Writer {
public:
    void write(StringView text) override {
        for (char c : text)
            com1.send(c);
    }
} serial_writer;

class BothWriter final : public Writer {
public:
    void write(StringView text) override {
        if (text.empty())
            return;
        writes++;
        screen_writer.write(text);
        for (char c : text) {
            if (c == '\n' && previous_ != '\r')
                com1.send('\r');
            com1.send(c);
            previous_ = c;
        }
        line_finished = previous_ == '\n';
    }

private:
    char previous_ = 0;
} both_writer;

// With the queue full, bytes stay in the UART, and an emulator holds back the rest.
void take_serial_input() {
    while (typed.has_room() && com1.has_input())
        typed.put(com1.receive());
    com1.interrupt_on_input(typed.has_room());
}

void on_serial_interrupt(void* /*context*/) {
    take_serial_input();
    listener.handler(listener.context);
}

void on_keyboard_interrupt(void* /*context*/) {
    keyboard.read_keys(typed);
    if (screen_held && !typed.empty())
        hold_screen(false);
    listener.handler(listener.context);
}

} // namespace

void initialize_output() {
    com1.initialize(pc_ports, com1_base);
    vga.initialize(pc_ports);
    terminal.write(clear_screen);
    vga.show(terminal);
}

void initialize_input() {
    const InterruptLock lock;
    if (com1.present()) {
        com1.use_fifo_if_quiet();
        irq::attach(com1_irq, "COM1", on_serial_interrupt);
        take_serial_input();
    }
    if (keyboard.initialize(pc_ports)) {
        irq::attach(keyboard_irq, "keyboard", on_keyboard_interrupt);
        keyboard.read_keys(typed); // a byte that is already waiting raises no new edge
    }
}

Writer& output() {
    return both_writer;
}

Writer& screen() {
    return screen_writer;
}

Writer& serial() {
    return serial_writer;
}

bool at_line_start() {
    return line_finished;
}

const Terminal& screen_contents() {
    return terminal;
}

u32 write_count() {
    return writes;
}

void drain() {
    draw_frame();
    com1.drain();
}

void show_status(StringView text, usize filled) {
    terminal.show_status(text, filled);
    screen_changed();
}

void hide_status() {
    terminal.hide_status();
    screen_changed();
}

void hold_screen(bool held) {
    screen_held = held;
    draw_frame();
}

usize take_input(Bytes out) {
    usize count = 0;
    while (count < out.size() && !typed.empty()) {
        const bool was_full = !typed.has_room();
        out[count++] = typed.take();
        if (was_full)
            take_serial_input();
    }
    if (count < out.size())
        draw_frame(); // somebody is about to be waited for
    return count;
}

usize peek_input(Bytes out) {
    const usize count = min(out.size(), typed.size());
    for (usize i = 0; i < count; i++)
        out[i] = typed.peek(i);
    return count;
}

u8 poll_for_key() {
    const tasks::Id task = typed.foreground();
    typed.set_foreground(0);
    u8 key = 0;
    while (take_input(bytes_of(key)) == 0) {
        if (com1.present())
            take_serial_input();
        if (irq::line(keyboard_irq).name != nullptr)
            keyboard.read_keys(typed);
    }
    typed.set_foreground(task);
    return key;
}

void discard_input() {
    typed.clear();
    take_serial_input();
}

void on_input(void (*handler)(void* context), void* context) {
    listener = {handler, context};
}

void set_foreground(tasks::Id task) {
    const InterruptLock lock;
    typed.set_foreground(task);
    on_serial_interrupt(nullptr); // that may have made room
}

tasks::Id foreground() {
    return typed.foreground();
}

} // namespace console
