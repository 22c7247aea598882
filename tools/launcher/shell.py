"""Runs commands at the guest's shell, which tells their output, errors and status apart."""
import select
import subprocess
import time
from contextlib import suppress
from typing import Callable

from .emulator import Emulator
from .marks import PANIC, Marks
from .pc import LaunchError
from .prompt import ends_with_prompt, last_line, without_escapes
from .terminal import CTRL_C, PLAIN_TEXT

PATIENCE_SECONDS = 60  # of silence, when it is our own request that the guest has to answer
LAST_WORDS_SECONDS = 1
Sink = Callable[[bytes], object]


class TimedOut(LaunchError):
    status = 124  # as timeout(1) has it


class Stopped(LaunchError):
    status = 125


class Ended(Stopped):
    """The emulator has gone."""


def discard(_: bytes) -> None:
    pass


class Shell:
    def __init__(self, emulator: Emulator, seconds: float | None = None) -> None:
        self.has_spoken = False
        self.is_off = False
        self.trace = bytearray()
        self.trace_is_whole = True
        self._emulator = emulator
        self._seconds = seconds
        self._deadline = None if seconds is None else time.monotonic() + seconds
        self._marks = Marks()
        self._in_trace = False

    def begin(self, banner: Sink, tracing: bool) -> None:
        """Waits for the first prompt, and turns the marks on."""
        line = b""
        while not ends_with_prompt(line):
            piece = self._next(PATIENCE_SECONDS)
            if isinstance(piece, bytes):
                text = line + piece
                line = last_line(text)
                banner(text.removesuffix(line))
        self.require(f"marks {self._marks.token}{' trace' if tracing else ''}", "cannot begin")

    def run(self, command: str, output: Sink, errors: Sink, patience: float | None = None) -> int:
        """Returns the command's status."""
        self._send(command.encode(errors="surrogateescape") + b"\r")
        return self._await_status(output, errors, patience)

    def require(self, command: str, otherwise: str) -> None:
        errors = bytearray()
        if self.run(command, discard, errors.extend, PATIENCE_SECONDS) != 0:
            cause = errors.decode(errors="replace").strip().removeprefix("error: ")
            raise LaunchError(f"{otherwise}: {cause}")

    def interrupt(self) -> None:
        """Cancels whatever the user has left running or half typed."""
        self._send(CTRL_C)
        self._await_status(discard, discard, PATIENCE_SECONDS)

    def power_off(self) -> None:
        self._deadline = None  # it was for the commands
        if not self.is_off:
            self._send(b"poweroff\r")
        while not self.is_off:
            self._next(PATIENCE_SECONDS)
        with suppress(subprocess.TimeoutExpired):
            self._emulator.process.wait(LAST_WORDS_SECONDS)

    def visible(self, received: bytes) -> bytes:
        """What a person should see of those bytes, and of any that came after the last status."""
        self._marks.feed(received)
        shown = b""
        while (piece := self._take()) is not None:
            if isinstance(piece, bytes):
                shown += piece
            elif piece == "panic":
                shown += PANIC
        return shown

    def _send(self, keys: bytes) -> None:
        with suppress(ConnectionError):  # the next read tells us that it has ended
            self._emulator.serial.sendall(keys)

    def _await_status(self, output: Sink, errors: Sink, patience: float | None) -> int:
        sink: Sink = discard  # the prompt and the echo
        job_failed = error_begins = False
        while not self.is_off:
            piece = self._next(patience)
            if isinstance(piece, bytes):
                text = piece.replace(b"\r\n", b"\n")
                # Before an error the shell ends the output's line, which here is another stream's.
                sink(text.removeprefix(b"\n") if error_begins else text)
                error_begins = False
            elif piece in ("output", "error"):
                error_begins = piece == "error"
                sink = errors if error_begins else output
            elif piece == "reboot":
                raise Stopped("the machine was rebooted, which ends the commands")
            elif piece == "job failed":
                job_failed = True
            elif piece.startswith("status "):
                return int(piece.split()[1]) or int(job_failed)
        return 0

    def _take(self) -> bytes | str | None:
        """The next piece that is not part of the trace."""
        while isinstance(piece := self._marks.take(), bytes) and self._in_trace:
            self.trace += piece
        if isinstance(piece, str):
            self._in_trace = piece in ("trace", "partial trace")
            self.trace_is_whole &= piece != "partial trace"
            self.is_off |= piece == "off"
        return piece

    def _next(self, patience: float | None) -> bytes | str:
        while (piece := self._take()) is None:
            self._receive(patience)
        if piece == "panic":
            raise Stopped(f"the kernel panicked: {self._last_words()}")
        return piece

    def _receive(self, patience: float | None) -> None:
        if self._deadline is not None and not self._in_trace:
            wait = self._deadline - time.monotonic()
            if wait <= 0 or not self._is_ready(wait):
                raise TimedOut(f"timed out after {self._seconds:g} s")
        elif not self._is_ready(patience):
            raise TimedOut(f"Pitland has not answered for {patience} s")
        received = self._emulator.receive()
        if not received:
            raise Ended(f"the emulator stopped\n{self._emulator.messages()}".strip())
        self.has_spoken = True
        self._marks.feed(received)

    def _is_ready(self, seconds: float | None) -> bool:
        return bool(select.select([self._emulator.serial], [], [], seconds)[0])

    def _last_words(self) -> str:
        words = self.visible(b"")
        while PLAIN_TEXT not in words and self._is_ready(LAST_WORDS_SECONDS) \
                and (received := self._emulator.receive()):
            words += self.visible(received)
        return without_escapes(words).decode(errors="replace").replace("\r", "").strip()
