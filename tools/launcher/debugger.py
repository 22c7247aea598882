"""Runs QEMU under gdb. gdb has the keyboard, so COM1 takes its input from a named pipe."""
import os
import signal
import subprocess
import threading
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from .pc import LaunchError, Pc
from .qemu import Qemu
from .terminal import Terminal

SOCKET_NAME = "gdb"  # in the emulator's private folder
START_SECONDS = 30


def debug(pc: Pc, symbols: Path) -> int:
    stub = ("-S", "-gdb", f"unix:{SOCKET_NAME},server=on,wait=off")
    with closing(Qemu(replace(pc, extra_arguments=pc.extra_arguments + stub))) as qemu:
        deadline = time.monotonic() + START_SECONDS
        while not (qemu.folder / SOCKET_NAME).exists():
            if qemu.process.poll() is not None or time.monotonic() > deadline:
                raise LaunchError(f"QEMU did not start:\n{qemu.messages()}")
            time.sleep(0.02)

        pipe = qemu.folder / "com1"
        os.mkfifo(pipe)
        relay = threading.Thread(target=Terminal(qemu, os.open(pipe, os.O_RDWR)).relay, daemon=True)
        relay.start()
        print("To queue a shell command from gdb: !echo ls >$COM1", flush=True)
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for gdb
        try:
            # Without -readnow, gdb 13 fills each backtrace with warnings about NASM's DWARF.
            return subprocess.call(
                ["gdb", "-q", "-readnow", str(symbols),
                 "-ex", f"target remote {qemu.folder / SOCKET_NAME}",
                 "-ex", "thbreak kernel_main", "-ex", "continue"],
                env={**os.environ, "COM1": str(pipe)})
        except FileNotFoundError:
            raise LaunchError("gdb is not installed") from None
        finally:
            qemu.kill()
            relay.join()
