"""From the command line to a PC, a session and an exit status."""
import argparse
import os
import signal
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from . import discs, trace
from .bochs import Bochs
from .debugger import debug
from .disk import hard_disk
from .emulator import Emulator
from .options import BUILT_IMAGE, DISC_POSITIONS, parse
from .pc import BOOT_POSITION, DISK_POSITION, Drive, LaunchError, Pc
from .qemu import Qemu
from .session import Attachment, FailedToStart, Plan, converse, run_commands
from .sound import SILENT, host_backend, is_to_blame
from .terminal import QUIT_KEY_NAME

SIGNAL_STATUS = 128  # a shell's way of reporting death by a signal
ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
DISC_LETTERS = "EFGHI"
VIRTUAL_LETTERS = "VWXYZ"


def _boot_drive(name: str) -> Drive:
    path = Path(os.path.expanduser(name))
    if path == BUILT_IMAGE and not path.exists():
        raise LaunchError(f"{path} is missing; `make iso` builds it")
    try:
        discs.first_bytes(path)
    except (OSError, LaunchError) as error:
        raise discs.unusable(name, "the boot disc", error) from None
    return Drive(path)


def _load_drives(options: argparse.Namespace, scratch: Path) -> tuple[Pc, Plan]:
    drives = {BOOT_POSITION: _boot_drive(options.image)}
    attachments: list[Attachment] = []
    for name, position, letter in zip(options.discs, DISC_POSITIONS, DISC_LETTERS):
        disc = discs.prepare(name, scratch / f"{letter}.iso")
        drives[position] = Drive(disc.image)
        if disc.to_attach:
            attachments.append(Attachment(name, f"{VIRTUAL_LETTERS[len(attachments)]}:",
                                          f"{letter}:/{disc.to_attach}"))
        elif len(options.discs) > 1 and not options.commands:
            print(f"{name} is drive {letter}:", file=sys.stderr)
    if options.disk:
        drives[DISK_POSITION] = hard_disk(options.disk)
    return Pc(drives, memory_mib=options.memory), Plan(attachments, options.trace)


def _for_a_person(pc: Pc, options: argparse.Namespace) -> Pc:
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    sound = None if options.no_sound or options.bochs else host_backend()
    return replace(pc, real_time=True, sound=sound, window=has_display and not options.no_window)


def _start(pc: Pc, options: argparse.Namespace) -> closing[Emulator]:
    try:
        return closing(Bochs(pc) if options.bochs else Qemu(pc))
    except LaunchError as error:
        raise FailedToStart(error) from None


def _simpler(pc: Pc, failure: FailedToStart) -> Pc:
    """The PC to try next, without the part of the host that may be to blame."""
    if pc.sound not in (None, SILENT) and is_to_blame(str(failure)):
        print("Could not start with sound; trying in silence.", file=sys.stderr)
        return replace(pc, sound=SILENT)
    if pc.window:
        print("Could not start with a window; trying in this terminal alone.", file=sys.stderr)
        return replace(pc, window=False)
    raise failure


def _launch(options: argparse.Namespace, scratch: Path) -> int:
    if options.trace:
        trace.check_writable(options.trace)
    pc, plan = _load_drives(options, scratch)
    if options.commands:
        with _start(replace(pc, reboots=False), options) as emulator:
            return run_commands(emulator, plan, options.commands, options.timeout)
    pc = _for_a_person(pc, options)
    if options.debug:
        for each in plan.attachments:  # the guest is stopped, so we cannot type it
            print(f"For {each.name}, type: attach {each.drive} {each.path}", flush=True)
        return debug(pc, options.debug)
    if sys.stdin.isatty():
        print(f"To leave Pitland, type poweroff or press {QUIT_KEY_NAME}", flush=True)
    while True:
        try:
            with _start(pc, options) as emulator:
                converse(emulator, plan)
            return 0
        except FailedToStart as failure:
            pc = _simpler(pc, failure)


def _leave(number: int, _: object) -> None:
    """By an exception, which restores the terminal, ends the emulator and removes our files."""
    for each in ENDING_SIGNALS:
        signal.signal(each, signal.SIG_IGN)  # a second one must not cut that short
    sys.exit(SIGNAL_STATUS + number)


def main() -> int:
    for each in ENDING_SIGNALS:
        signal.signal(each, _leave)
    options = parse()
    try:
        with tempfile.TemporaryDirectory(prefix="pitland-") as scratch:
            return _launch(options, Path(scratch).resolve())
    except LaunchError as error:
        print(f"error: {error}", file=sys.stderr)
        return error.status
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        if isinstance(error, BrokenPipeError):
            return SIGNAL_STATUS + signal.SIGPIPE
        print(f"error: {error}", file=sys.stderr)
        return 1
