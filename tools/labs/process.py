"""Runs a program that may crash, hang or print for ever."""
import os
import re
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from launcher.prompt import without_escapes

MAX_OUTPUT = 4 << 20
POLL_SECONDS = 0.05
EXIT_SECONDS = 2
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Ending:
    output: str  # safe to print
    status: int
    stopped_because: str  # empty if it ended by itself


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Asks first, so that the launcher can clear up after its emulator."""
    for number in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, number)
        with suppress(subprocess.TimeoutExpired):
            process.wait(EXIT_SECONDS)


def run(command: Sequence[str], folder: Path, seconds: float, typed: str = "",
        last_words: bytes | None = None) -> Ending:
    """`last_words` is output after which the program is not worth waiting for."""
    # A make that we start is no part of the one that started us.
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")
                   and not name.startswith("GTEST_")}
    environment["ASAN_OPTIONS"] = "hard_rss_limit_mb=2048"
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as log:
        def output() -> bytes:
            return os.pread(log.fileno(), MAX_OUTPUT, 0)

        source.write(typed.encode())
        source.seek(0)
        process = subprocess.Popen(command, cwd=folder, env=environment, stdin=source, stdout=log,
                                   stderr=log, start_new_session=True)
        deadline, because = time.monotonic() + seconds, ""
        try:
            while process.poll() is None and not because:
                if time.monotonic() > deadline:
                    because = f"it was still running after {seconds:g} s"
                elif os.fstat(log.fileno()).st_size > MAX_OUTPUT:
                    because = f"it printed more than {MAX_OUTPUT >> 20} MiB"
                elif last_words and last_words in output():
                    because = "it crashed"
                    time.sleep(10 * POLL_SECONDS)  # for the rest of the message
                time.sleep(POLL_SECONDS)
        finally:
            if process.poll() is None:
                _stop(process)
        text = without_escapes(output()).decode(errors="replace").replace("\r", "")
        return Ending(CONTROL.sub("?", text), process.wait(), because)
