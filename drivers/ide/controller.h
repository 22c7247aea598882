// The machine's IDE hardware: the four legacy channels, and what the probe found on each.
#pragma once

#include "drivers/device.h"
#include "drivers/ide/atapi.h"
#include "kernel/lib/owned.h"

namespace ide {

struct Bay {
    Channel* channel = nullptr;
    Position position = Position::master;
    Identity identity;
    Box<AtapiDrive> cd; // set if it holds a CD drive
    Ref<Device> disk;   // set if it holds a disk that we can drive; it has yet to be sent INIT
};

// Probes every channel, and attaches the IRQ of each that has a drive. Call it once, from a task.
Result<void> initialize();
// In channel order, master before slave.
Span<Bay> bays();
// True for the registers of any channel, in use or not, and of the bus master.
bool owns_port(u16 port);
// Says why bays() has no CD drive.
const char* why_no_cd_drive();

} // namespace ide
