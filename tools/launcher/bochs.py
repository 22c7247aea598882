"""Runs a Pc in Bochs."""
import select
import socket
import time

from .emulator import Emulator
from .pc import CHANNELS, Drive, LaunchError, Pc, Position

START_SECONDS = 30
MAX_HOST_MIB = 2048
CONTROL_PORT_OFFSET = 6  # Bochs wants the start of the block that holds the control port
CHANNEL_WITH_PCI_IRQ = 2  # Bochs refuses IRQ 11 to it while PCI is on


def _drive_line(position: Position, drive: Drive) -> str:
    if drive.hard_disk:
        return f"{position}: type=disk, mode=flat, path={position}.img"
    if drive.image:
        return f"{position}: type=cdrom, status=inserted, path={position}.img"
    return f"{position}: type=cdrom, status=ejected"


def configuration(pc: Pc, serial_port: int) -> str:
    channels = pc.channels_in_use()
    lines = [
        f"memory: guest={pc.memory_mib}, host={min(pc.memory_mib, MAX_HOST_MIB)}",
        "romimage: file=$BXSHARE/BIOS-bochs-latest, options=fastboot",
        "vgaromimage: file=$BXSHARE/VGABIOS-lgpl-latest",
        f"display_library: {'sdl2' if pc.window else 'term'}",
        "cpu: ips=50000000, reset_on_triple_fault=0",
        f"clock: sync={'slowdown' if pc.real_time else 'none'}",
        "pci: enabled=0" if CHANNEL_WITH_PCI_IRQ in channels else "pci: enabled=1, chipset=i440fx",
        "boot: cdrom",  # its BIOS tries the first CD drive only
        f"com1: enabled=1, mode=socket-client, dev=127.0.0.1:{serial_port}",
        "speaker: enabled=0",
        "sound: driver=dummy",
        "log: bochs.log",
        "panic: action=fatal",
    ]
    for index in channels:
        channel = CHANNELS[index]
        lines.append(f"ata{index}: enabled=1, ioaddr1={channel.command_port:#x}, ioaddr2="
                     f"{channel.control_port - CONTROL_PORT_OFFSET:#x}, irq={channel.irq}")
    lines += [_drive_line(position, drive) for position, drive in sorted(pc.drives.items())]
    return "\n".join(lines) + "\n"


class Bochs(Emulator):
    def _start(self) -> socket.socket:
        # Its configuration cannot quote every path, so it sees links with plain names.
        for position, drive in self.pc.drives.items():
            if drive.image:
                (self.folder / f"{position}.img").symlink_to(drive.image.absolute())
        (self.folder / "debugger").write_text("continue\n")
        with socket.create_server(("127.0.0.1", 0)) as listener:
            (self.folder / "bochsrc").write_text(configuration(self.pc, listener.getsockname()[1]))
            # Nobody reads the term display; on any better terminal it fills up and stops Bochs.
            self._spawn(["bochs", "-q", "-f", "bochsrc", "-rc", "debugger",
                         *self.pc.extra_arguments], TERM="dumb")
            deadline = time.monotonic() + START_SECONDS
            while not select.select([listener], [], [], 0.05)[0]:
                if self.process.poll() is not None or time.monotonic() > deadline:
                    raise LaunchError(f"Bochs did not start:\n{self.messages()}")
            return listener.accept()[0]

    def ended_well(self) -> bool:
        # Bochs treats every way of stopping as a panic, with exit status 1.
        reasons = ("shutdown requested", "soft power off", "POWER button", "User requested")
        return any(reason in self.messages() for reason in reasons)
