"""A running Pitland, driven through COM1."""
import os
import re
import select
import time
from functools import cached_property
from pathlib import Path

from launcher.bochs import Bochs
from launcher.pc import BOOT_POSITION, DISC_POSITION, Drive, Pc
from launcher.prompt import ends_with_prompt, without_escapes
from launcher.qemu import Qemu

from .monitor import Monitor

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / os.environ.get("PITLAND_BUILD", "build")
GRUB_ISO = BUILD / "pitland.iso"
BOOT_SECTOR_ISO = BUILD / "pitland-bootsector.iso"

TIMEOUT = int(os.environ.get("PITLAND_TIMEOUT", 60))  # seconds; only ever spent on a failure


def eventually(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, f"still false after {TIMEOUT} s"
        time.sleep(0.02)


def _as_text(output):
    return without_escapes(output).decode(errors="replace").replace("\r\n", "\n")


class Machine:
    """Boots `image` as D:, with `disc` as E:. `drives` maps further Positions to Drives, and
    other keywords are fields of Pc. What only QEMU can do is under `monitor`."""

    def __init__(self, disc=None, *, emulator="qemu", image=GRUB_ISO, drives=None, **pc):
        assert image.exists(), f"{image} is missing: run `make iso`"
        all_drives = {pc.get("boot", BOOT_POSITION): Drive(image), **(drives or {})}
        if disc:
            all_drives[DISC_POSITION] = Drive(Path(disc))
        self.emulator = {"qemu": Qemu, "bochs": Bochs}[emulator](Pc(all_drives, **pc))
        self.transcript = bytearray()  # every byte that COM1 has sent
        self.prompt = None
        self._consumed = 0

    def close(self):
        self.emulator.close()

    @cached_property
    def monitor(self):
        return Monitor(self.emulator, TIMEOUT)

    def letter(self, position):
        """The letter, with its colon, that the CD drive at this position should have."""
        drives = self.emulator.pc.drives
        cd_drives = sorted(place for place in drives if not drives[place].hard_disk)
        return chr(ord("D") + cd_drives.index(position)) + ":"

    def send(self, data):
        self.emulator.serial.settimeout(TIMEOUT)
        self.emulator.serial.sendall(data.encode() if isinstance(data, str) else data)

    def run(self, command, timeout=TIMEOUT):
        """Types a line and returns what it printed, without the echo, colours or next prompt."""
        self.send(command + "\r")
        self.wait_for("\n", timeout)
        return self.wait_for_prompt(timeout)

    def manifest(self, drive):
        return sorted(self.run(f"manifest {drive}").splitlines())

    def wait_for_prompt(self, timeout=TIMEOUT):
        """Returns what comes before the next prompt at which the output stops."""
        output = self._wait("a prompt", timeout, lambda new: ends_with_prompt(new) and len(new))
        before, newline, self.prompt = output.rpartition("\n")
        return before + newline

    def wait_for(self, pattern, timeout=TIMEOUT):
        """Returns the output up to the end of the next match of a regular expression."""
        def end_of_match(new):
            match = re.search(pattern.encode(), new)
            return match and match.end()
        return self._wait(repr(pattern), timeout, end_of_match)

    def wait_for_exit(self, timeout=TIMEOUT):
        """Returns whether the emulator ended as it does when the guest switches it off."""
        self.emulator.process.wait(timeout)
        return self.emulator.ended_well()

    def _wait(self, what, timeout, find_end):
        deadline = time.monotonic() + timeout
        while not (end := find_end(bytes(self.transcript[self._consumed:]))):
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self.emulator.serial], [], [], left)[0]:
                self._fail(f"waited {timeout} s for {what}")
            received = self.emulator.receive()
            if not received:
                self._fail(f"the emulator ended before {what}")
            self.transcript += received
            time.sleep(0.002)  # lets bytes gather, as they arrive one at a time
        start, self._consumed = self._consumed, self._consumed + end
        return _as_text(self.transcript[start:self._consumed])

    def _fail(self, reason):
        raise AssertionError(f"{reason}\n--- COM1 ---\n{_as_text(self.transcript[-3000:])}\n"
                             f"--- emulator ---\n{self.emulator.messages()[-1000:]}")
