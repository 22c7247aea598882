#include "drivers/ide/controller.h"

#include "drivers/block/driver.h"
#include "drivers/ide/ata.h"
#include "drivers/ide/tap.h"
#include "drivers/pci.h"
#include "kernel/irq.h"

namespace ide {

namespace {

constexpr usize channel_count = sizeof legacy_channels / sizeof legacy_channels[0];
constexpr usize pci_channel_count = 2; // the others can only be ISA cards
constexpr u16 bus_master_stride = 8;

Box<Tap> taps[channel_count];
Bay all_bays[2 * channel_count];
pci::IdeController controller;

Result<void> initialize_channel(usize index) {
    const ChannelAddress& address = legacy_channels[index];
    const bool on_pci = controller.present && index < pci_channel_count;
    const bool has_dma = on_pci && controller.bus_master_port != 0;
    const u16 bus_master = has_dma ? controller.bus_master_port + index * bus_master_stride : 0;
    taps[index] = TRY(make_box<Tap>(address, on_pci, bus_master));
    Channel& channel = taps[index]->channel;

    const Span<Bay> pair = bays().subspan(2 * index, 2);
    pair[1].position = Position::slave;
    probe(channel.registers(), pair[0].identity, pair[1].identity);
    bool in_use = false;
    for (Bay& bay : pair) {
        bay.channel = &channel;
        if (bay.identity.kind == Identity::Kind::cd) {
            bay.cd = TRY(make_box<AtapiDrive>(channel, bay.position, bay.identity));
            in_use = true;
        } else if (bay.identity.sectors != 0) {
            bay.disk = TRY(make_ref<block::Driver>(
                TRY(make_box<AtaDisk>(channel, bay.position, bay.identity))));
            in_use = true;
        }
    }
    if (in_use)
        irq::attach(address.irq, address.name, call<&Tap::on_interrupt>, taps[index].get());
    return {};
}

} // namespace

Result<void> initialize() {
    controller = pci::find_ide_controller(pc_ports);
    for (usize index = 0; index < channel_count; index++)
        TRY(initialize_channel(index));
    return {};
}

bool owns_port(u16 port) {
    constexpr u16 command_registers = 8;
    const auto within = [port](u16 first, usize count) {
        return first != 0 && port >= first && port < first + count;
    };
    for (const ChannelAddress& channel : legacy_channels)
        if (within(channel.base, command_registers) || port == channel.control)
            return true;
    return within(controller.bus_master_port, pci_channel_count * bus_master_stride);
}

Span<Bay> bays() {
    return all_bays;
}

const char* why_no_cd_drive() {
    if (controller.present)
        return "no ATAPI CD drive answers on any of the four IDE channels";
    if (controller.ahci_seen)
        return "this machine has no IDE controller, only AHCI (in QEMU, use -M pc, not q35)";
    return "this machine has no PCI IDE controller, and no drive answers at the legacy ports";
}

} // namespace ide
