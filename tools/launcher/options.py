"""The launcher's command line."""
import argparse
import os
import re
import sys
from pathlib import Path

from . import __version__
from .pc import DISC_POSITION, POSITIONS, Pc

HOME = Path(__file__).resolve().parents[1]
INSTALLED_IMAGE = HOME / "pitland.iso"
BUILT_IMAGE = HOME.parent / "build" / "pitland.iso"
MEMORY_MIB = range(16, 3072 + 1)
MAX_SECONDS = 1_000_000
# A drive before the boot drive would take its letter.
DISC_POSITIONS = POSITIONS[POSITIONS.index(DISC_POSITION):]


def _path(name: str) -> Path:
    return Path(os.path.expanduser(name))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pitland", description="Boot Pitland in an emulator.",
        epilog="With -c, the exit status is 0, 1 for a failed command, a DOS program's own code, "
               "124 after --timeout, or 125 if the kernel or the emulator stopped.")
    parser.add_argument("discs", nargs="*", metavar="DISC",
                        help="an ISO image or a folder, for drive E: and up; or a .cue, .bin or "
                             ".wav, for V: and up")
    parser.add_argument("-c", dest="commands", action="append", metavar="COMMAND",
                        help="run this and exit, printing only its output; may be repeated")
    parser.add_argument("--timeout", type=float, metavar="SECONDS",
                        help="with -c: give up after this long")
    parser.add_argument("--trace", type=_path, metavar="JSON",
                        help="record the I/O path in this file, for Perfetto")
    parser.add_argument("--disk", metavar="IMAGE",
                        help="a hard disk image for drive C:, made if it is missing")
    parser.add_argument("--image", metavar="ISO", help="the boot disc, drive D:",
                        default=str(INSTALLED_IMAGE if INSTALLED_IMAGE.exists() else BUILT_IMAGE))
    parser.add_argument("--memory", type=int, default=Pc.memory_mib, metavar="MIB",
                        help="the guest's memory (default: %(default)s)")
    parser.add_argument("--no-window", action="store_true", help="use this terminal alone")
    parser.add_argument("--no-sound", action="store_true", help="leave out the sound card")
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--bochs", action="store_true", help="use Bochs in place of QEMU")
    how.add_argument("--debug", type=Path, metavar="ELF", help="attach gdb, with these symbols")
    parser.add_argument("--version", action="version", version=f"pitland {__version__}")
    return parser


def parse() -> argparse.Namespace:
    parser = _parser()
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)  # intermixed parsing loses "--"
    options = parser.parse_intermixed_args(words[:end])
    options.discs += words[end + 1:]
    if len(options.discs) > len(DISC_POSITIONS):
        parser.error(f"there are drives for at most {len(DISC_POSITIONS)} discs")
    if options.memory not in MEMORY_MIB:
        parser.error(f"--memory must be from {MEMORY_MIB[0]} to {MEMORY_MIB[-1]}")
    if options.debug and (options.commands or options.trace):
        parser.error("--debug goes with neither -c nor --trace")
    if options.timeout is not None and not (options.commands and 0 < options.timeout < MAX_SECONDS):
        parser.error(f"--timeout goes with -c, and must be between 0 and {MAX_SECONDS}")
    if options.commands:
        # The line editor would take a control character for an editing key.
        options.commands = [line.replace("\t", " ") for each in options.commands
                            for line in re.split(r"\r\n?|\n", each)]
        if any(re.search(r"[\x00-\x1f\x7f]", line) for line in options.commands):
            parser.error("a command cannot hold control characters")
    return options
