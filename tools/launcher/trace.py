"""Saves the guest's recording for --trace."""
import json
import os
import sys
from pathlib import Path

from .pc import LaunchError
from .shell import Shell


def check_writable(path: Path) -> None:
    """Before the session, which would otherwise be recorded in vain."""
    existed = os.path.lexists(path)
    try:
        if not path.is_fifo():
            open(path, "ab").close()
        if not existed:
            path.unlink()
    except OSError as error:
        raise LaunchError(f"cannot write the trace to {path}: {error.strerror}") from None


def save(shell: Shell, path: Path) -> None:
    try:
        document = json.loads(shell.trace)
        path.write_bytes(shell.trace)
    except ValueError:
        raise LaunchError(f"{path} was not written: Pitland ended before it had sent the trace") \
            from None
    except OSError as error:
        raise LaunchError(f"cannot write the trace to {path}: {error.strerror}") from None
    if dropped := document["otherData"]["dropped"]:
        print(f"warning: the trace buffer was full; {path} lacks the last {dropped} events",
              file=sys.stderr)
    if not shell.trace_is_whole:
        print(f"warning: trace, explain or step ended the recording; {path} has only the last one",
              file=sys.stderr)
