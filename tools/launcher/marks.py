"""Splits what COM1 sends into text and the marks that the shell's `marks` command asks for."""
import secrets

SEPARATOR = b"\x1e"
# How kernel/panic.cpp begins. `cat` cannot print it, since it shows an escape as \x1b.
PANIC = b"\x1b[0;1;37;41m\x1b[2J\x1b[H\r\nKERNEL PANIC: "


class Marks:
    def __init__(self) -> None:
        self.token = secrets.token_hex(8)  # so that no disc can hold a mark
        self._opening = SEPARATOR + self.token.encode() + b" "
        self._bytes = b""

    def feed(self, received: bytes) -> None:
        self._bytes += received

    def take(self) -> bytes | str | None:
        """The next text as bytes, or mark as a str; None if more must come first."""
        if self._bytes.startswith(PANIC):
            self._bytes = self._bytes[len(PANIC):]
            return "panic"
        if self._bytes.startswith(self._opening):
            word, closed, rest = self._bytes[len(self._opening):].partition(SEPARATOR)
            if not closed:
                return None
            self._bytes = rest
            return word.decode(errors="replace")
        length = min(self._text_before(self._opening), self._text_before(PANIC))
        if length == len(self._bytes) and self._bytes.endswith(b"\r"):
            length -= 1  # CR LF stays in one piece
        text, self._bytes = self._bytes[:length], self._bytes[length:]
        return text or None

    def _text_before(self, sign: bytes) -> int:
        """How many bytes come before `sign`, or before what may prove to be it."""
        if sign in self._bytes:
            return self._bytes.index(sign)
        begun = max(size for size in range(len(sign)) if self._bytes.endswith(sign[:size]))
        return len(self._bytes) - begun
