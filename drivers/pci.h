// Just enough of PCI to find the IDE controller's bus master, and a sound card.
#pragma once

#include "kernel/ports.h"

namespace pci {

struct IdeController {
    bool present = false;    // and answering at the legacy ports
    u16 bus_master_port = 0; // 0 if it has none
    bool ahci_seen = false;
};

// Searches bus 0, and lets the controller that it finds master the bus.
IdeController find_ide_controller(Ports& ports);

struct AudioController {
    bool present = false;
    u16 codec_port = 0;
    u16 bus_master_port = 0;
    u16 subsystem_vendor = 0;
    u8 irq = 0;
};

// The same, for an Intel AC'97 controller.
AudioController find_audio_controller(Ports& ports);
// Sends the PCI interrupts that reach one IRQ to another. False without an Intel ISA bridge.
bool move_interrupt(Ports& ports, u8 from, u8 to);

} // namespace pci
