"""A running Pitland, driven through COM1."""
import os
import re
import socket
import struct
import threading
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
POLL_INTERVAL = 0.002
QUIET_AFTER_PROMPT = 0.01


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
        # A limit for sending alone: the listener waits for as long as the machine runs.
        self.emulator.serial.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO,
                                        struct.pack("ll", TIMEOUT, 0))
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def close(self):
        self.emulator.kill()
        self._listener.join()
        self.emulator.close()

    @cached_property
    def monitor(self):
        return Monitor(self.emulator, TIMEOUT)

    def letter(self, position):
        """The letter, with its colon, that the CD drive at this position should have."""
        drives = self.emulator.pc.drives
        cd_drives = sorted(place for place in drives if not drives[place].hard_disk)
        return chr(ord("D") + cd_drives.index(position)) + ":"

    def insert(self, image, position=DISC_POSITION):
        """QEMU only: swaps the disc in a drive."""
        self.monitor.qmp("blockdev-change-medium", id=str(position), filename=str(image),
                         format="raw")

    def send(self, data):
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
        def end_of_prompt(new):
            if not ends_with_prompt(new):
                return None
            time.sleep(QUIET_AFTER_PROMPT)  # a line of output may only start like a prompt
            return len(self.transcript) == self._consumed + len(new) and len(new)
        output = self._wait("a prompt", timeout, end_of_prompt)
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

    def _listen(self):
        """Always reading keeps the guest from waiting on us, whatever the test is doing."""
        while received := self.emulator.receive():
            self.transcript += received
            time.sleep(POLL_INTERVAL)

    def _wait(self, what, timeout, find_end):
        deadline = time.monotonic() + timeout
        while True:
            running = self._listener.is_alive()
            if end := find_end(bytes(self.transcript[self._consumed:])):
                start, self._consumed = self._consumed, self._consumed + end
                return _as_text(self.transcript[start:self._consumed])
            if not running:
                self._fail(f"the emulator ended before {what}")
            if time.monotonic() > deadline:
                self._fail(f"waited {timeout} s for {what}")
            time.sleep(POLL_INTERVAL)

    def _fail(self, reason):
        raise AssertionError(f"{reason}\n--- COM1 ---\n{_as_text(self.transcript[-3000:])}\n"
                             f"--- emulator ---\n{self.emulator.messages()[-1000:]}")
