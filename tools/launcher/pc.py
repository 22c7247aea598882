"""The PC to emulate, described apart from any emulator."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class LaunchError(Exception):
    """A failure whose message is meant for the user."""

    status = 1  # the launcher's exit status


class Channel(NamedTuple):
    command_port: int
    control_port: int
    irq: int


CHANNELS = (
    Channel(0x1F0, 0x3F6, 14),
    Channel(0x170, 0x376, 15),
    Channel(0x1E8, 0x3EE, 11),
    Channel(0x168, 0x36E, 10),
)
PCI_CHANNELS = 2  # the others are ISA cards, without DMA


class Position(NamedTuple):
    """A place for a drive. Positions sort in the order in which CD drives get their letters."""

    channel: int
    unit: int

    @property
    def role(self) -> str:
        return "slave" if self.unit else "master"

    def __str__(self) -> str:
        return f"ata{self.channel}-{self.role}"


POSITIONS = tuple(Position(channel, unit) for channel in range(len(CHANNELS)) for unit in (0, 1))
DISK_POSITION = Position(0, 0)
BOOT_POSITION = Position(1, 0)
DISC_POSITION = Position(1, 1)


@dataclass(frozen=True)
class Drive:
    image: Path | None  # None leaves a CD drive empty
    hard_disk: bool = False
    blkdebug: bool = False  # QEMU only: lets its monitor stall the drive's reads
    bad_sectors: tuple[int, ...] = ()  # with blkdebug: reads of these fail


@dataclass(frozen=True)
class Pc:
    drives: dict[Position, Drive] = field(default_factory=dict)
    boot: Position = BOOT_POSITION
    memory_mib: int = 128
    window: bool = False
    real_time: bool = False  # keeps an idle Bochs from racing ahead; QEMU never does
    reboots: bool = True  # QEMU only: otherwise a reset ends it
    chipset: str = "pc"  # QEMU only
    sound: str | None = None  # QEMU only: an -audiodev backend; None leaves out the card
    extra_arguments: tuple[str, ...] = ()

    def channels_in_use(self) -> list[int]:
        return sorted({position.channel for position in self.drives})
