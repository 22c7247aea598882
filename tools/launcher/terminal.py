"""Joins the guest's COM1 to our standard input and output."""
import os
import re
import select
import sys
import termios
import tty
from contextlib import contextmanager, suppress
from typing import Callable, Iterator

from .emulator import Emulator
from .prompt import ends_with_prompt, last_line

QUIT_KEY = b"\x1d"
QUIT_KEY_NAME = "Ctrl-]"
CTRL_C = b"\x03"
PLAIN_TEXT = b"\x1b[0m"
SECOND_SCREEN, FIRST_SCREEN = b"\x1b[?1049h", b"\x1b[?1049l"
SHOW_CURSOR = b"\x1b[?25h"
QUIET_SECONDS = 0.1
FIRST_LINE = re.compile(rb"[^\r\n]*(\r\n?|\n)")


def show(output: bytes) -> None:
    sys.stdout.buffer.write(output)
    sys.stdout.buffer.flush()


@contextmanager
def _raw_mode(terminal: int) -> Iterator[None]:
    """Hands every key to us, Ctrl-C included."""
    saved = termios.tcgetattr(terminal)
    try:
        tty.setraw(terminal, termios.TCSANOW)
        yield
    finally:
        with suppress(termios.error):  # the terminal may have gone
            termios.tcsetattr(terminal, termios.TCSADRAIN, saved)


class Terminal:
    """Keys go to the guest as they are typed. Lines from a pipe or a file go one to a prompt."""

    def __init__(self, emulator: Emulator, source: int,
                 visible: Callable[[bytes], bytes] = bytes) -> None:
        """`visible` picks what to show of COM1's bytes, and may have some in hand already."""
        self._visible = visible
        self.guest_has_spoken = False
        self._emulator = emulator
        self._source = source
        self._interactive = os.isatty(source)
        self._source_open = True
        self._pending = b""
        self._line = b""  # the guest's unfinished line
        self._booted = False
        self._on_second_screen = False

    def relay(self) -> bool:
        """Returns True when the user has finished, False when the emulator has."""
        if not self._interactive:
            return self._relay()
        with _raw_mode(self._source):
            try:
                return self._relay()
            finally:
                if self._on_second_screen:
                    show(SHOW_CURSOR + FIRST_SCREEN)
                show(PLAIN_TEXT)

    def _relay(self) -> bool:
        serial = self._emulator.serial
        self._follow(self._visible(b""))
        while not self._script_is_done():
            # A script stays unread until it is needed, in case this emulator fails to start.
            listening = self._source_open and (self._interactive or self._booted)
            sources = [serial.fileno()] + ([self._source] if listening else [])
            sendable = self._sendable()
            readable, writable, _ = select.select(sources, [serial] if sendable else [], [])
            if serial.fileno() in readable:
                if not self._take_output():
                    return False
            elif writable:
                with suppress(ConnectionError):  # the next read tells us that it has ended
                    self._pending = self._pending[serial.send(sendable):]
                self._line = b""
            if self._source in readable and not self._take_input():
                break
        show(b"\r\n")
        return True

    def _script_is_done(self) -> bool:
        if self._source_open or self._pending or self._emulator.pc.window:
            return False
        # A line of output may only start like a prompt.
        return ends_with_prompt(self._line) \
            and not select.select([self._emulator.serial], [], [], QUIET_SECONDS)[0]

    def _sendable(self) -> bytes:
        if not self._booted:
            return b""  # setting up the UART would throw it away
        if self._interactive:
            return self._pending[:1024]
        if self._pending.startswith(CTRL_C):
            return CTRL_C
        line = FIRST_LINE.match(self._pending)
        ready = self._on_second_screen or ends_with_prompt(self._line)
        return line[0] if line and ready else b""

    def _take_output(self) -> bool:
        output = self._emulator.receive()
        self._follow(self._visible(output))
        return bool(output)

    def _follow(self, output: bytes) -> None:
        show(output)
        recent = self._line + output
        if SECOND_SCREEN in recent or FIRST_SCREEN in recent:
            self._on_second_screen = recent.rfind(SECOND_SCREEN) > recent.rfind(FIRST_SCREEN)
        # A full-screen program draws without ever ending a line.
        self._line = last_line(recent)[-len(FIRST_SCREEN) if self._on_second_screen else 0:]
        self._booted = self._booted or ends_with_prompt(self._line)
        self.guest_has_spoken |= bool(output)

    def _take_input(self) -> bool:
        typed = os.read(self._source, 4096)
        self._pending += typed
        if self._interactive:
            return bool(typed) and QUIT_KEY not in typed
        if not typed:
            self._source_open = False
            if self._pending and not self._pending.endswith((b"\r", b"\n")):
                self._pending += b"\n"
        return True
