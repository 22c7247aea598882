"""Runs workloads, and refuses any run that did not do the whole work."""
import re
import statistics
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Sequence

from launcher.pc import LaunchError

from .guest import Guest
from .workloads import BARE, PITLAND, SECTOR, Disc, Workload

CHECKED_SAMPLE = 50
IDLE_SECONDS = 3
KEYS = 40
KEY_INTERVAL = 0.005


@dataclass
class Result:
    seconds: list[float] = field(default_factory=list)
    moved: list[int] = field(default_factory=list)
    interrupts: list[int] = field(default_factory=list)
    asked: int = 0
    commands: int = 0
    memory: dict[str, int] = field(default_factory=dict)  # KiB, by the labels of `mem`

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)


def check_whole_work(output: str, totals: tuple[int, int], moved: int) -> None:
    said = re.search(r"^(\d+) files, (\d+) bytes", output, re.MULTILINE)
    if not said or (int(said[1]), int(said[2])) != totals:
        raise LaunchError(f"expected {totals[0]} files, {totals[1]} bytes, but got {output!r}")
    if moved < totals[1]:
        raise LaunchError(f"the guest claims {totals[1]} bytes, but the drive moved only {moved}")


def check_manifest(output: str, disc: Disc) -> None:
    expected = {f"f {file.size} {file.crc:08x} /{path}" for path, file in disc.files.items()}
    if wrong := expected ^ {line for line in output.splitlines() if line.startswith("f ")}:
        raise LaunchError(f"the manifest differs from the disc: {min(wrong)}")


@dataclass(frozen=True)
class Trial:
    system: str
    image: Path
    work: Workload
    disc: Disc
    memory_mib: int
    policies_off: Sequence[str] = ()

    @contextmanager
    def booted(self) -> Iterator[Guest]:
        """A new machine at its prompt, with the disc mounted."""
        with closing(Guest(self.image, self.disc.image, self.memory_mib)) as guest:
            guest.until_prompt()
            for policy in self.policies_off:
                guest.run(f"policy {policy} off")
            if self.work.pio:
                guest.run("mode E: pio")
            if self.system != BARE:
                guest.run("cd E:/")
            yield guest

    def _argument(self, path: str) -> str:
        if self.system != BARE:
            return f"E:/{path}"
        return f"{self.disc.files[path].sector} {self.disc.files[path].size // SECTOR}"

    def _command(self) -> str:
        if self.work.list_name:
            return f"read @E:/{self.work.list_name}"
        return f"read {self._argument(self.work.path)}"

    def time(self, result: Result) -> None:
        with self.booted() as guest:
            if not self.work.path:
                result.seconds.append(time.perf_counter() - guest.started)
                self._check_file(guest, min(self.disc.files))
                return
            before = guest.counters()
            start = time.perf_counter()
            output = guest.run(self._command())
            result.seconds.append(time.perf_counter() - start)
            after = guest.counters()
        # Counted from power-on, because mounting may have read ahead.
        check_whole_work(output, self.work.totals(self.disc), after.moved)
        result.asked = self.work.bytes_asked(self.disc)
        result.moved.append(after.moved - before.moved)
        result.interrupts.append(after.interrupts - before.interrupts)

    def inspect(self, result: Result) -> None:
        """The untimed run: counts commands, then checks contents."""
        with self.booted() as guest:
            guest.trace_commands(True)
            guest.run(self._command())
            guest.trace_commands(False)
            result.commands = guest.commands_traced()
            paths = self.work.files(self.disc)
            if self.system == PITLAND:
                sizes = re.findall(r"^(\w+) +(\d+) KiB", guest.run("mem"), re.MULTILINE)
                result.memory = {label: int(size) for label, size in sizes}
            if self.system == PITLAND and len(paths) > 1:
                check_manifest(guest.run("manifest E:"), self.disc)
            else:
                for path in paths[::max(1, len(paths) // CHECKED_SAMPLE)]:
                    self._check_file(guest, path)

    def _check_file(self, guest: Guest, path: str) -> None:
        said = guest.run(f"crc32 {self._argument(path)}")
        if not said.startswith(f"{self.disc.files[path].crc:08x}"):
            raise LaunchError(f"{self.system} read {path} wrongly: its CRC-32 came out as {said!r}")

    def policies(self) -> list[str]:
        with self.booted() as guest:
            return re.findall(r"^(\S+) +on ", guest.run("policy"), re.MULTILINE)

    def idle_share(self) -> float:
        """The share of one host core that QEMU takes while the guest sits at its prompt."""
        with self.booted() as guest:
            before = guest.host_cpu_seconds()
            time.sleep(IDLE_SECONDS)
            return (guest.host_cpu_seconds() - before) / IDLE_SECONDS

    def echo_delays(self) -> list[float]:
        """Seconds from each key to its echo, while a background job reads."""
        with self.booted() as guest:
            guest.run(f"read {' '.join([self.work.path] * 12)} &")
            delays = []
            for _ in range(KEYS):
                time.sleep(KEY_INTERVAL)
                start = time.perf_counter()
                guest.qemu.serial.sendall(b"x")
                while b"x" not in guest.receive():
                    pass
                delays.append(time.perf_counter() - start)
            moved = guest.counters().moved
            time.sleep(0.2)
            if guest.counters().moved == moved:
                raise LaunchError("the background read ended before the typing did")
            return delays
