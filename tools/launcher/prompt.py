"""Recognises the shell's prompt in what COM1 has sent."""
import re

_ESCAPE_SEQUENCE = re.compile(rb"\x1b\[[0-9;?]*[A-Za-z]")
_PROMPT = re.compile(rb"[A-Z]:[\\/].*> ")


def without_escapes(output: bytes) -> bytes:
    return _ESCAPE_SEQUENCE.sub(b"", output)


def last_line(output: bytes) -> bytes:
    return output[output.rfind(b"\n") + 1:]


def ends_with_prompt(output: bytes) -> bool:
    return _PROMPT.fullmatch(without_escapes(last_line(output)).lstrip(b"\r")) is not None
