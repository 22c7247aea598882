"""Runs a Pc in QEMU."""
import socket

from .emulator import Emulator
from .pc import CHANNELS, PCI_CHANNELS, Drive, Pc, Position


def drive_id(position: Position) -> str:
    """The monitor's name for the medium; the device that holds it is str(position)."""
    return f"{position}-medium"


def _channel_arguments(index: int) -> list[str]:
    channel = CHANNELS[index]
    return ["-device", f"isa-ide,id=isa{index},iobase={channel.command_port:#x},"
                       f"iobase2={channel.control_port:#x},irq={channel.irq}"]


def _drive_arguments(position: Position, drive: Drive, boot: bool) -> list[str]:
    medium = f"if=none,id={drive_id(position)},media={'disk' if drive.hard_disk else 'cdrom'}"
    if drive.image:
        path = str(drive.image.absolute()).replace(",", ",,")
        medium += f",format=raw,file={'blkdebug::' if drive.blkdebug else ''}{path}"
        for index, sector in enumerate(drive.bad_sectors):
            rule = f",file.inject-error.{index}"
            medium += f"{rule}.event=read_aio{rule}.errno=5{rule}.sector={sector * 2048 // 512}"
    on_pci = position.channel < PCI_CHANNELS
    bus = f"ide.{position.channel}" if on_pci else f"isa{position.channel}.0"
    device = (f"{'ide-hd' if drive.hard_disk else 'ide-cd'},id={position},bus={bus},"
              f"unit={position.unit},drive={drive_id(position)}{',bootindex=0' if boot else ''}")
    return ["-drive", medium, "-device", device]


def command_line(pc: Pc) -> list[str]:
    command = ["qemu-system-i386", "-name", "Pitland", "-nodefaults", "-nic", "none",
               "-machine", pc.chipset, "-m", str(pc.memory_mib), "-vga", "std"]
    if not pc.window:
        command += ["-display", "none"]
    if not pc.reboots:
        command.append("-no-reboot")
    if pc.sound:
        # With no input voices, the card does not open the host's microphone.
        command += ["-audiodev", f"{pc.sound},id=sound,in.voices=0",
                    "-device", "AC97,audiodev=sound"]
    for index in pc.channels_in_use():
        if index >= PCI_CHANNELS:
            command += _channel_arguments(index)
    for position, drive in sorted(pc.drives.items()):
        command += _drive_arguments(position, drive, position == pc.boot)
    return command + list(pc.extra_arguments)


class Qemu(Emulator):
    monitor: socket.socket  # speaks QMP

    def _start(self) -> socket.socket:
        serial, its_serial = socket.socketpair()
        self.monitor, its_monitor = socket.socketpair()
        self._resources.enter_context(self.monitor)
        with its_serial, its_monitor:
            self._spawn(command_line(self.pc) + [
                "-chardev", f"socket,id=com1,fd={its_serial.fileno()}", "-serial", "chardev:com1",
                "-chardev", f"socket,id=qmp,fd={its_monitor.fileno()}", "-mon", "qmp,mode=control",
            ], [its_serial, its_monitor])
        return serial

    def ended_well(self) -> bool:
        return self.process.returncode == 0 and "terminating on signal" not in self.messages()
