// Just enough of PCI to find the IDE controller's bus master.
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

} // namespace pci
