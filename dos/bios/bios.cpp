#include "dos/bios/rom.h"
#include "dos/computer.h"

namespace dos {

using namespace bios;

namespace {

constexpr u8 timer_vector = 8;
constexpr u8 model_at = 0xFC;
constexpr u16 colour_screen_and_coprocessor = 0x0022;
constexpr u16 conventional_kib = 640;
constexpr u32 polls_before_sleep = 16; // in one kernel tick

void fill_rom(Memory& memory) {
    // INT 1Ch; PUSH AX; MOV AL, 20h; OUT 20h, AL; POP AX; IRET
    constexpr u8 timer_handler[] = {0xCD, 0x1C, 0x50, 0xB0, 0x20, 0xE6, 0x20, 0x58, 0xCF};
    constexpr u8 retf = 0xCB;
    // Length, model, submodel, revision; then a second 8259 and a real-time clock.
    constexpr u8 configuration[] = {8, 0, model_at, 1, 0, 0x60};
    memory.write(rom::timer_handler, timer_handler);
    memory.put(rom::far_return, retf);
    memory.write(rom::configuration, configuration);
    memory.write(rom::date, StringView("01/01/95").bytes());
    memory.put(rom::model, model_at);
}

} // namespace

Bios::Bios(Computer& pc)
    : screen(pc.memory, con), interrupts(pc), clock(pc.memory, interrupts),
      keyboard(pc, con, interrupts), teletype(screen, keyboard), ports(pc), pc_(pc) {}

Result<void> Bios::power_on() {
    fill_rom(pc_.memory);
    pc_.memory.put(Monitor::vector_slot(timer_vector), rom::timer_handler);
    data::equipment.set(pc_.memory, colour_screen_and_coprocessor);
    data::memory_kib.set(pc_.memory, conventional_kib);
    keyboard.power_on();
    clock.power_on();
    return screen.power_on();
}

void Bios::finish() {
    keyboard.finish();
    screen.finish();
}

void Bios::write(ConstBytes text) {
    screen.catch_up();
    teletype.write(text);
    con.flush();
    polls_ = 0;
}

Result<u8> Bios::read_character() {
    if (scan_code_due_ != 0)
        return replace(scan_code_due_, 0);
    const u16 key = without_grey_mark(TRY(read_key()));
    if ((key & 0xFF) == 0)
        scan_code_due_ = key >> 8;
    return static_cast<u8>(key);
}

Result<bool> Bios::peek_character(u8& next) {
    const u16 key = scan_code_due_ != 0 ? scan_code_due_ : without_grey_mark(TRY(peek_key()));
    next = static_cast<u8>(key);
    return key != 0;
}

void Bios::discard_keys() {
    scan_code_due_ = 0;
    keyboard.clear();
}

Result<u16> Bios::read_key() {
    show();
    for (keyboard.poll(); keyboard.next() == 0; keyboard.poll()) {
        if (con.serves_a_job())
            return pc_.fault("a background job cannot read the console");
        TRY(wait_for_person());
        if (pc_.is_stopping()) // one of its handlers has ended the program
            return '\r';
    }
    const u16 key = keyboard.next();
    keyboard.drop_next();
    pc_.control_c.key_is_taken();
    return key;
}

Result<u16> Bios::peek_key() {
    keyboard.poll();
    if (replace(polled_at_, timers::now()) != timers::now())
        polls_ = 0;
    has_waited_for_person |= keyboard.next() == 0;
    if (keyboard.next() == 0 && ++polls_ >= polls_before_sleep)
        TRY(wait_for_person());
    return keyboard.next();
}

Result<void> Bios::wait_for_person() {
    has_waited_for_person = true;
    pc_.control_c.key_is_awaited();
    return idle();
}

Result<void> Bios::idle() {
    TRY(tasks::sleep_for(timers::tick_length));
    const Cpu caller = pc_.cpu;
    pc_.cpu.flags = always_set_flag | interrupt_flag;
    TRY(pc_.call_far(rom::far_return));
    TRY(pc_.announce_idle());
    if (!pc_.is_stopping())
        pc_.cpu = caller;
    return {};
}

void Bios::show() {
    screen.catch_up();
    screen.refresh();
    con.flush();
}

void Bios::on_tick() {
    if (clock.advance())
        show();
    // A driver gets keys only when it asks: they may be meant for someone else.
    if (!con.serves_a_driver())
        keyboard.poll();
}

} // namespace dos
