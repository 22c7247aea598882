"""What QEMU and Bochs share: a process that cannot outlive us, and a socket for COM1."""
import ctypes
import os
import signal
import socket
import subprocess
import sys
import tempfile
from abc import ABC, abstractmethod
from contextlib import ExitStack
from pathlib import Path
from typing import Sequence

from .pc import LaunchError, Pc

PR_SET_PDEATHSIG = 1
_libc = ctypes.CDLL(None)


def _die_with_parent() -> None:
    if sys.platform == "linux":
        _libc.prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


class Emulator(ABC):
    """Runs from construction until close()."""

    process: subprocess.Popen[bytes]

    def __init__(self, pc: Pc) -> None:
        self.pc = pc
        with ExitStack() as self._resources:
            folder = tempfile.TemporaryDirectory(prefix="pitland-")
            self.folder = Path(self._resources.enter_context(folder))
            self.serial = self._resources.enter_context(self._start())
            self._resources = self._resources.pop_all()

    @abstractmethod
    def _start(self) -> socket.socket:
        """Calls _spawn, and returns our end of COM1."""

    @abstractmethod
    def ended_well(self) -> bool:
        """Whether the process, which has ended, did so because the guest or the user asked."""

    def receive(self) -> bytes:
        """The next bytes from COM1; none once the emulator has ended."""
        try:
            return self.serial.recv(1 << 16)
        except ConnectionResetError:
            return b""

    def messages(self) -> str:
        """What the emulator itself has printed."""
        return (self.folder / "output").read_text(errors="replace").strip()

    def close(self) -> None:
        self._resources.close()

    def _spawn(self, command: Sequence[str], sockets: Sequence[socket.socket] = (),
               **environment: str) -> None:
        try:
            with open(self.folder / "output", "wb") as output:
                # In a session of its own, the terminal's Ctrl-C does not reach it.
                self.process = subprocess.Popen(
                    command, cwd=self.folder, env={**os.environ, **environment},
                    stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                    pass_fds=[each.fileno() for each in sockets],
                    start_new_session=True, preexec_fn=_die_with_parent)
        except FileNotFoundError:
            raise LaunchError(f"{command[0]} is not installed") from None
        self._resources.callback(self.kill)

    def kill(self) -> None:
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)  # Bochs ignores SIGTERM
        self.process.wait()
