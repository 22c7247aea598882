"""One run of the emulator: for a person at the terminal, or for the commands of -c."""
import sys
from dataclasses import dataclass
from pathlib import Path

from . import trace
from .emulator import Emulator
from .shell import Ended, Shell, Stopped, discard
from .terminal import Terminal, show

EXIT_SECONDS = 10


class FailedToStart(Stopped):
    pass


@dataclass(frozen=True)
class Attachment:
    name: str  # as the user gave it
    drive: str
    path: str  # in the guest


@dataclass(frozen=True)
class Plan:
    attachments: list[Attachment]
    trace: Path | None


def _complain(text: bytes) -> None:
    sys.stderr.buffer.write(text)
    sys.stderr.buffer.flush()


def _set_up(shell: Shell, plan: Plan, with_banner: bool) -> None:
    try:
        shell.begin(show if with_banner else discard, plan.trace is not None)
    except Ended as error:
        raise error if shell.has_spoken else FailedToStart(error) from None
    for each in plan.attachments:
        shell.require(f"attach {each.drive} {each.path}", f"cannot use {each.name} as a disc")
        print(f"{each.name} is drive {each.drive}", file=sys.stderr)
    if plan.trace:
        shell.require("trace on", "cannot trace")


def run_commands(emulator: Emulator, plan: Plan, commands: list[str], seconds: float | None) -> int:
    """Stops at the first command that fails, and returns its status."""
    shell = Shell(emulator, seconds)
    _set_up(shell, plan, with_banner=False)
    status = 0
    for command in commands:
        status = shell.run(command, show, _complain)
        if status != 0 or shell.is_off:
            break
    shell.power_off()
    if plan.trace:
        trace.save(shell, plan.trace)
    return status


def converse(emulator: Emulator, plan: Plan) -> None:
    shell = Shell(emulator)
    if plan.attachments or plan.trace:
        _set_up(shell, plan, with_banner=True)
        terminal = Terminal(emulator, sys.stdin.fileno(), shell.visible)
    else:
        terminal = Terminal(emulator, sys.stdin.fileno())
    if not terminal.relay():
        emulator.process.wait(EXIT_SECONDS)
        if not emulator.ended_well():
            failure = Stopped if terminal.guest_has_spoken else FailedToStart
            raise failure(f"the emulator stopped:\n{emulator.messages()}")
    elif plan.trace and not shell.trace:
        print("Fetching the trace.", file=sys.stderr)
        shell.interrupt()
        shell.power_off()
    if plan.trace:
        trace.save(shell, plan.trace)
