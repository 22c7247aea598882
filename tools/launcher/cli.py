"""The command line of tools/pitland."""
import argparse
import os
import signal
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from .bochs import Bochs
from .debugger import debug
from .disk import hard_disk
from .emulator import Emulator
from .pc import BOOT_POSITION, DISC_POSITION, DISK_POSITION, Drive, LaunchError, Pc
from .qemu import Qemu
from .sound import SILENT, host_backend, is_to_blame
from .terminal import QUIT_KEY_NAME, Terminal

DEFAULT_IMAGE = Path(__file__).resolve().parents[2] / "build" / "pitland.iso"
MEMORY_MIB = range(16, 3072 + 1)
EXIT_SECONDS = 10
SIGNAL_STATUS = 128  # a shell's way of reporting death by a signal


class FailedToStart(LaunchError):
    pass


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="pitland", description="Boot Pitland in an emulator.")
    parser.add_argument("disc", nargs="?", help="an ISO image to put in drive E:")
    parser.add_argument("--disk", metavar="IMAGE",
                        help="a hard disk image for drive C:, made if it is missing")
    parser.add_argument("--image", default=str(DEFAULT_IMAGE), help="the boot disc, drive D:")
    parser.add_argument("--memory", type=int, default=Pc.memory_mib, metavar="MIB",
                        help="the guest's memory (default: %(default)s)")
    parser.add_argument("--no-window", action="store_true", help="use this terminal alone")
    parser.add_argument("--no-sound", action="store_true", help="leave out the sound card")
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--bochs", action="store_true", help="use Bochs in place of QEMU")
    how.add_argument("--debug", type=Path, metavar="ELF", help="attach gdb, with these symbols")
    arguments = parser.parse_args()
    if arguments.memory not in MEMORY_MIB:
        parser.error(f"--memory must be from {MEMORY_MIB[0]} to {MEMORY_MIB[-1]}")
    return arguments


def _drive_holding(name: str, what: str) -> Drive:
    path = Path(os.path.expanduser(name))
    try:
        with open(path, "rb") as image:
            if not image.read(1):
                raise LaunchError(f"cannot use {name} as {what}: it is empty")
    except OSError as error:
        raise LaunchError(f"cannot use {name} as {what}: {error.strerror}") from None
    return Drive(path)


def _describe_pc(arguments: argparse.Namespace) -> Pc:
    drives = {BOOT_POSITION: _drive_holding(arguments.image, "the boot disc")}
    if arguments.disc:
        drives[DISC_POSITION] = _drive_holding(arguments.disc, "a disc")
    if arguments.disk:
        drives[DISK_POSITION] = hard_disk(arguments.disk)
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    sound = None if arguments.no_sound or arguments.bochs else host_backend()
    return Pc(drives, memory_mib=arguments.memory, real_time=True, sound=sound,
              window=has_display and not arguments.no_window)


def _converse(kind: type[Emulator], pc: Pc) -> None:
    try:
        emulator = kind(pc)
    except LaunchError as error:
        raise FailedToStart(error) from None
    with closing(emulator):
        terminal = Terminal(emulator, sys.stdin.fileno())
        if terminal.relay():
            return
        emulator.process.wait(EXIT_SECONDS)
        if not emulator.ended_well():
            failure = LaunchError if terminal.guest_has_spoken else FailedToStart
            raise failure(f"the emulator stopped:\n{emulator.messages()}")


def _simpler(pc: Pc, failure: FailedToStart) -> Pc:
    """The PC to try next, without the part of the host that may be to blame."""
    if pc.sound not in (None, SILENT) and is_to_blame(str(failure)):
        print("Could not start with sound; trying in silence.", file=sys.stderr)
        return replace(pc, sound=SILENT)
    if pc.window:
        print("Could not start with a window; trying in this terminal alone.", file=sys.stderr)
        return replace(pc, window=False)
    raise failure


def _launch(arguments: argparse.Namespace) -> int:
    pc = _describe_pc(arguments)
    if arguments.debug:
        return debug(pc, arguments.debug)
    if sys.stdin.isatty():
        print(f"To leave Pitland, type poweroff or press {QUIT_KEY_NAME}", flush=True)
    kind: type[Emulator] = Qemu
    if arguments.bochs:
        kind = Bochs
    while True:
        try:
            _converse(kind, pc)
            return 0
        except FailedToStart as failure:
            pc = _simpler(pc, failure)


def main() -> int:
    # Leaving by an exception restores the terminal and ends the emulator.
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, lambda number, _: sys.exit(SIGNAL_STATUS + number))
    try:
        return _launch(_parse_arguments())
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return SIGNAL_STATUS + signal.SIGPIPE
    except LaunchError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
