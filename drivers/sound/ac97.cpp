#include "drivers/sound/ac97.h"

#include "drivers/sound/mixer.h"
#include "kernel/address.h"
#include "kernel/irq.h"
#include "kernel/lib/owned.h"
#include "kernel/log.h"
#include "kernel/task.h"

namespace sound {
namespace {

// The BIOS likes to give PCI cards IRQ 10 and 11, which are the third and fourth IDE channels'.
constexpr u8 sound_irq = 5;
constexpr Milliseconds codec_patience = 600;

enum CodecRegister : u16 {
    codec_reset = 0x00,
    master_volume = 0x02,
    pcm_out_volume = 0x18,
    extended_control = 0x2A,
    dac_rate = 0x2C,
};
constexpr u16 no_attenuation = 0;
constexpr u16 unity_gain = 0x0808;
constexpr u16 variable_rate = 0x0001;
constexpr u16 qemu_subsystem_vendor = 0x1AF4;

enum ControllerRegister : u16 {
    ring_address = 0x10,
    current_index = 0x14,
    last_valid_index = 0x15,
    status = 0x16,
    control = 0x1B,
    global_control = 0x2C,
    global_status = 0x30,
};
constexpr u16 status_halted = 0x01;
constexpr u16 status_interrupts = 0x1C; // writing them clears them
constexpr u8 control_run = 0x01;
constexpr u8 control_reset = 0x02;
constexpr u8 control_interrupt_on_completion = 0x10;
constexpr u32 leave_cold_reset = 0x002;
constexpr u32 codec_ready = 0x100;
constexpr u16 descriptor_interrupts = 0x8000;

void on_interrupt(void* card) {
    static_cast<Ac97*>(card)->acknowledge_interrupt();
    mixer.service();
}

Result<void> start_card(const pci::AudioController& found) {
    Box<Ac97> card = TRY(make_box<Ac97>(pc_ports, found));
    TRY(card->set_up_codec());
    if (!pci::move_interrupt(pc_ports, found.irq, sound_irq))
        return Error{Errc::unsupported, "cannot move its interrupt from IRQ {}", found.irq};
    irq::attach(sound_irq, "sound", on_interrupt, card.get());
    mixer.use_card(*card.release());
    return {};
}

} // namespace

void initialize() {
    const pci::AudioController found = pci::find_audio_controller(pc_ports);
    if (!found.present)
        return;
    if (const Result<void> started = start_card(found); !started)
        kernel_log::note("The AC'97 sound card is not used: {}.", started.error());
    else
        kernel_log::note("Sound: AC'97 on IRQ {}", sound_irq);
}

Result<void> Ac97::set_up_codec() {
    ports_.out32(found_.bus_master_port + global_control, leave_cold_reset);
    const Milliseconds deadline = timers::now() + codec_patience;
    while ((ports_.in32(found_.bus_master_port + global_status) & codec_ready) == 0) {
        if (timers::now() >= deadline)
            return Error{Errc::not_ready, "its codec does not answer"};
        TRY(tasks::sleep_for(timers::tick_length));
    }
    const u16 codec = found_.codec_port;
    ports_.out16(codec + codec_reset, 0);
    ports_.out16(codec + master_volume, no_attenuation);
    // On a codec 0 means +12 dB. QEMU has no gain, and leaves samples alone only at 0.
    ports_.out16(codec + pcm_out_volume,
                 found_.subsystem_vendor == qemu_subsystem_vendor ? no_attenuation : unity_gain);
    ports_.out16(codec + extended_control, ports_.in16(codec + extended_control) | variable_rate);
    ports_.out16(codec + dac_rate, sample_rate);
    if (ports_.in16(codec + dac_rate) != sample_rate)
        return Error{Errc::unsupported, "its codec cannot play at {} Hz", sample_rate};
    stop();
    return {};
}

void Ac97::acknowledge_interrupt() {
    ports_.out16(found_.bus_master_port + status, status_interrupts);
}

void Ac97::queue(const Block& block) {
    const u16 base = found_.bus_master_port;
    last_valid_ = running_ ? (last_valid_ + 1) % ring_size : 0;
    ring_[last_valid_] = {address_of(&block), sizeof block / sizeof(Le16), descriptor_interrupts};
    ports_.out8(base + last_valid_index, last_valid_); // this also restarts a halted card
    if (!replace(running_, true)) {
        ports_.out32(base + ring_address, address_of(ring_));
        ports_.out8(base + control, control_run | control_interrupt_on_completion);
    }
}

usize Ac97::unplayed() {
    const u16 base = found_.bus_master_port;
    if ((ports_.in16(base + status) & status_halted) != 0)
        return 0;
    return (last_valid_ + ring_size - ports_.in8(base + current_index)) % ring_size + 1;
}

void Ac97::stop() {
    ports_.out8(found_.bus_master_port + control, 0); // a reset is allowed only while halted
    ports_.out8(found_.bus_master_port + control, control_reset);
    acknowledge_interrupt();
    running_ = false;
}

} // namespace sound
