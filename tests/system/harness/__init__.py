"""What system tests are written with. The `boot` fixture in conftest.py makes a Machine."""
from launcher.pc import BOOT_POSITION, DISC_POSITION, DISK_POSITION, POSITIONS, Drive, Position

from .discs import master, reference_manifest, write_tree
from .machine import BOOT_SECTOR_ISO, BUILD, GRUB_ISO, ROOT, TIMEOUT, Machine, eventually

EMULATORS = ["qemu", "bochs"]

__all__ = [
    "BOOT_POSITION", "BOOT_SECTOR_ISO", "BUILD", "DISC_POSITION", "EMULATORS", "GRUB_ISO",
    "DISK_POSITION",
    "POSITIONS", "ROOT", "TIMEOUT", "Drive", "Machine", "Position", "eventually", "master",
    "reference_manifest", "write_tree",
]
