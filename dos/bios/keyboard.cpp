#include "dos/bios/keyboard.h"

#include "dos/bios/data_area.h"

namespace dos::bios {

namespace {

constexpr u8 keyboard_irq = 1;
constexpr u8 keyboard_vector = 9;
constexpr u16 ring_start = data::keys.offset;
constexpr u16 ring_end = data::keys[16].offset;
constexpr u8 enhanced_keyboard = 0x10;
constexpr u8 released = 0x80;
constexpr Milliseconds sequence_patience = 50; // a terminal sends a key's bytes closer than this

constexpr Milliseconds alt_lead = 50;
constexpr Milliseconds modifier_hold = 100; // after the program has taken the key

constexpr struct {
    Modifier flag;
    u8 key;
} modifier_keys[] = {{shift_held, 0x2A}, {control_held, 0x1D}, {alt_held, 0x38}};

// A program may have moved the ring.
u16 slot_after(const Memory& memory, u16 slot) {
    slot += sizeof(u16);
    return slot >= data::keys_end.get(memory) ? data::keys_start.get(memory) : slot;
}

} // namespace

void Keyboard::power_on() {
    data::key_head.set(pc_.memory, ring_start);
    data::key_tail.set(pc_.memory, ring_start);
    data::keys_start.set(pc_.memory, ring_start);
    data::keys_end.set(pc_.memory, ring_end);
    data::keyboard_type.set(pc_.memory, enhanced_keyboard);
}

void Keyboard::finish() {
    settle_offer();
    const bool seen_by_handler = scan_code_ == (key_.key | released) ||
                                 (scan_code_ == key_.key && !interrupts_.is_busy(keyboard_irq));
    if (!on_offer_ && seen_by_handler)
        con_.take(key_bytes_.size());
    key_bytes_.clear();
    scan_codes_due_.clear();
    clear();
}

u16 Keyboard::next() const {
    const u16 head = data::key_head.get(pc_.memory);
    return head == data::key_tail.get(pc_.memory) ? 0 : Variable<u16>{head}.get(pc_.memory);
}

void Keyboard::drop_next() {
    data::key_head.set(pc_.memory, slot_after(pc_.memory, data::key_head.get(pc_.memory)));
    settle_offer();
}

bool Keyboard::store(u16 key) {
    // A program that stores a key means to read it back, and not a script's next line.
    if (settle_offer(); on_offer_)
        clear();
    const u16 tail = data::key_tail.get(pc_.memory);
    if (slot_after(pc_.memory, tail) == data::key_head.get(pc_.memory))
        return false;
    Variable<u16>{tail}.set(pc_.memory, key);
    data::key_tail.set(pc_.memory, slot_after(pc_.memory, tail));
    return true;
}

void Keyboard::clear() {
    data::key_tail.set(pc_.memory, data::key_head.get(pc_.memory));
    settle_offer();
}

void Keyboard::poll() {
    settle_offer();
    if (modifiers_of_key_ != 0 && !on_offer_ && timers::now() >= modifiers_held_until_) {
        modifiers_of_key_ = 0;
        show_modifiers();
    }
    if (interrupts_.is_busy(keyboard_irq))
        return;
    if (!scan_codes_due_.empty())
        return send_scan_code();
    if (!key_bytes_.empty() && !on_offer_) { // the program's own handler has kept it
        con_.take(key_bytes_.size());
        key_bytes_.clear();
    }
    const u16 head = data::key_head.get(pc_.memory);
    if (head != data::key_tail.get(pc_.memory)) {
        if (next() == 0)
            drop_next();
        return;
    }
    key_ = look_at_console();
    if (key_.code == 0)
        con_.take(key_.length);
    else if (!press_alt_first())
        key_bytes_.clear();
    else if (pc_.is_hooked(keyboard_vector) && key_.key != 0)
        start_scan_codes();
    else
        offer();
}

// Menus take an Alt that comes after its key for one that is tapped alone. True once it has been
// down long enough to be noticed.
bool Keyboard::press_alt_first() {
    if ((key_.modifiers & alt_held) == 0)
        return true;
    modifiers_held_until_ = timers::now() + modifier_hold;
    if (replace(modifiers_of_key_, key_.modifiers) != key_.modifiers) {
        key_due_ = timers::now() + alt_lead;
        show_modifiers();
    }
    return timers::now() >= key_due_;
}

// Sees what has become of the key on offer: taken, flushed, or read by another from the console.
void Keyboard::settle_offer() {
    if (!on_offer_)
        return;
    const bool taken = data::key_head.get(pc_.memory) != offer_slot_;
    const bool flushed = !taken && data::key_tail.get(pc_.memory) == offer_slot_;
    const bool still_there = con_.peek().view().starts_with(key_bytes_);
    if (taken && still_there)
        con_.take(key_bytes_.size());
    if (!taken && !flushed && !still_there)
        data::key_head.set(pc_.memory, slot_after(pc_.memory, offer_slot_));
    if (taken || flushed || !still_there) {
        on_offer_ = false;
        modifiers_held_until_ = timers::now() + modifier_hold;
        key_bytes_.clear();
    }
}

void Keyboard::offer() {
    offer_slot_ = data::key_tail.get(pc_.memory);
    on_offer_ = next() == 0 && store(key_.code);
    modifiers_of_key_ = key_.modifiers;
    show_modifiers();
}

// Programs ask for the shift flags just before or after they take a key, and expect a finger to be
// there still.
void Keyboard::show_modifiers() {
    const u8 others = data::shift_flags.get(pc_.memory) & ~(shift_held | control_held | alt_held);
    data::shift_flags.set(pc_.memory, others | modifiers_down_ | modifiers_of_key_);
}

Keystroke Keyboard::look_at_console() {
    const Con::Input input = con_.peek();
    if (input.empty())
        return {};
    incomplete_since_ = min(incomplete_since_, timers::now());
    const Keystroke key = decode_key(input, timers::now() - incomplete_since_ >= sequence_patience);
    if (key.length == 0)
        con_.look_further();
    else
        incomplete_since_ = tasks::no_deadline;
    if (key.code != 0)
        key_bytes_.assign(input.view().substr(0, key.length));
    return key;
}

// A terminal does not tell when a key comes up, so it does so at once.
void Keyboard::start_scan_codes() {
    u8 modifier_key = 0;
    for (const auto& modifier : modifier_keys)
        if (key_.modifiers == modifier.flag)
            modifier_key = modifier.key;
    const u8 codes[] = {modifier_key, key_.key, static_cast<u8>(key_.key | released),
                        static_cast<u8>(modifier_key | released)};
    for (const u8 code : codes)
        if ((code & ~released) != 0)
            scan_codes_due_.put(static_cast<char>(code));
    send_scan_code();
}

void Keyboard::send_scan_code() {
    scan_code_ = scan_codes_due_.view()[0];
    scan_codes_due_.assign(scan_codes_due_.view().substr(1));
    interrupts_.request(keyboard_irq);
}

void Keyboard::handle_interrupt() {
    for (const auto& modifier : modifier_keys)
        if ((scan_code_ & ~released) == modifier.key)
            modifiers_down_ = scan_code_ == modifier.key ? modifier.flag : 0;
    show_modifiers();
    if (scan_code_ == key_.key && !key_bytes_.empty() && !on_offer_)
        offer();
    interrupts_.end_of_interrupt();
}

} // namespace dos::bios
