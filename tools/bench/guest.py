"""A guest under the stopwatch. Every wait blocks on COM1, so no polling blurs a time."""
import os
import time
from pathlib import Path
from typing import NamedTuple

from launcher.monitor import Qmp
from launcher.pc import BOOT_POSITION, CHANNELS, DISC_POSITION, Drive, LaunchError, Pc
from launcher.prompt import ends_with_prompt, without_escapes
from launcher.qemu import Qemu

TIMEOUT = 600  # seconds of silence
TRACE = "commands.log"


class Counters(NamedTuple):
    moved: int
    interrupts: int


class Guest:
    def __init__(self, image: Path, disc: Path, memory_mib: int) -> None:
        self.started = time.perf_counter()
        self.qemu = Qemu(Pc({BOOT_POSITION: Drive(image), DISC_POSITION: Drive(disc)},
                            memory_mib=memory_mib, extra_arguments=("-accel", "tcg", "-D", TRACE)))
        self.qemu.serial.settimeout(TIMEOUT)
        self.monitor = Qmp(self.qemu, TIMEOUT)

    def close(self) -> None:
        self.qemu.close()

    def until_prompt(self) -> str:
        output = bytearray()
        while not ends_with_prompt(bytes(output[-256:])):
            output += self.receive(output)
            if b"Kernel panic" in output[-4096:]:
                raise LaunchError(f"Linux stopped:\n{output.decode(errors='replace')}")
        text = without_escapes(bytes(output)).decode(errors="replace").replace("\r", "")
        if "error: " in text:
            raise LaunchError(f"the guest said:\n{text[-1000:]}")
        return text

    def receive(self, so_far: bytes | bytearray = b"") -> bytes:
        try:
            if received := self.qemu.receive():
                return received
        except TimeoutError:
            pass
        raise LaunchError(f"the guest stopped after {bytes(so_far[-500:])!r} "
                          f"{self.qemu.messages()}")

    def run(self, line: str) -> str:
        """What the line printed, without its echo or the next prompt."""
        self.qemu.serial.sendall(f"{line}\r".encode())
        return self.until_prompt().partition("\n")[2].rpartition("\n")[0]

    def counters(self) -> Counters:
        moved, = (drive["stats"]["rd_bytes"] for drive in self.monitor.qmp("query-blockstats")
                  if drive["qdev"] == str(DISC_POSITION))
        return Counters(moved, self.monitor.irq_count(CHANNELS[DISC_POSITION.channel].irq))

    def trace_commands(self, on: bool) -> None:
        self.monitor.qmp("trace-event-set-state", name="ide_atapi_cmd", enable=on)

    def commands_traced(self) -> int:
        return (self.qemu.folder / TRACE).read_text().count("ide_atapi_cmd ")

    def host_cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.qemu.process.pid}/stat").read_text().rpartition(")")[2].split()
        user, system = fields[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
