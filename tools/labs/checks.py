"""Runs a lab's checks. Each has a process of its own, so that none can take another's points."""
import re
import shlex
import zlib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Iterator

from .definition import Check, Lab, Step
from .process import run

BUILD_SECONDS = 1800
MAX_LINES, MAX_COLUMNS = 10, 160  # of what is shown about a failure
PANIC = b"KERNEL PANIC"
PROMPT = re.compile(r"^[A-Z]:[\\/]\S*> .*\n?", re.M)
PASSED_TEST = re.compile(r"^\[       OK \] (\S+)", re.M)
COMPLAINT = re.compile(r"^.*(: Failure$|CHECK\(.*\) failed|runtime error:|ERROR: \w+Sanitizer)",
                       re.M)
# GoogleTest's own account of the run, which says nothing about the failure.
BOOKKEEPING = re.compile(r"\[[ =-]|\S+: Skipped$| *\d+ FAILED TESTS?$|Google Test trace:$")
VIOLATION = re.compile(r"^protocol violation: .*", re.M)
COMPILER_ERROR = re.compile(r"^.*(error|undefined reference)", re.M)


@dataclass(frozen=True)
class Outcome:
    check: Check
    failure: str  # what happened instead; empty for a pass
    repeat: str = ""  # a command that runs it again
    built: bool = True

    @property
    def points(self) -> int:
        return 0 if self.failure else self.check.points


def _excerpt(output: str, start: re.Pattern[str] | None = None) -> str:
    """A few lines from the first match of `start` on, or else the last few."""
    found = start.search(output) if start else None
    lines = [line[:MAX_COLUMNS] for line in output[found.start() if found else 0:].splitlines()
             if line.strip() and not BOOKKEEPING.match(line)]
    return "\n".join(lines[:MAX_LINES] if found else lines[-MAX_LINES:])


def _first_complaint(output: str) -> str:
    """Later ones mostly follow from it. The drive model's come last, but tell the most."""
    starts = [found.start() for found in COMPLAINT.finditer(output)] + [len(output)]
    first = _excerpt(output[:starts[1]], COMPLAINT) if len(starts) > 1 else ""
    violation = VIOLATION.search(output)
    return f"{violation[0]}\n{first}" if violation and violation[0] not in first else first


def product_for(lab: Lab, check: Check, build: Path) -> Path:
    return build / (f"host/{lab.suite}-tests" if check.tests else "pitland.iso")


def make(tree: Path, build: Path, product: Path) -> str:
    """Returns why it could not be built, if so."""
    ending = run(["make", "-s", f"BUILD={build}", str(product)], tree, BUILD_SECONDS)
    if ending.status == 0:
        return ""
    reason = ending.stopped_because or _excerpt(ending.output, COMPILER_ERROR)
    return f"it does not build:\n{reason}"


def _run_tests(check: Check, tree: Path, program: Path, seconds: float) -> Outcome:
    command = [str(program), f"--gtest_filter={':'.join(check.tests)}"]
    ending = run([*command, "--gtest_fail_fast"], tree, seconds)
    passed = PASSED_TEST.findall(ending.output)
    failure = ""
    if ending.status != 0 or ending.stopped_because:
        failure = f"{ending.stopped_because}\n{_first_complaint(ending.output)}".strip() \
            or f"it ended with status {ending.status}"
    elif "[  PASSED  ]" not in ending.output:
        failure = "the program ended in the middle of a test"
    elif missing := [pattern for pattern in check.tests
                     if not any(fnmatchcase(name, pattern) for name in passed)]:
        failure = f"no test called {missing[0]} ran"
    return Outcome(check, failure, shlex.join(command))


def _is_right(step: Step, output: str, build: Path) -> bool:
    if step.crc32_of:
        return f"{zlib.crc32((build / step.crc32_of).read_bytes()):08x}" in output
    return re.search(step.see, output, re.M) is not None if step.see else "error:" not in output


def _boot(check: Check, tree: Path, image: Path, seconds: float) -> Outcome:
    command = ["tools/pitland", "--no-window", "--no-sound", "--image", str(image)]
    typed = [step.type for step in check.boot]
    ending = run(command, tree, seconds, "".join(f"{line}\n" for line in typed), PANIC)
    repeat = "\n".join(["make run, and type", *typed])
    _, *outputs = PROMPT.split(ending.output)
    # An output is whole once the next prompt has come.
    for step, output in zip(check.boot, outputs[:-1]):
        if not _is_right(step, output, tree / image.parent):
            return Outcome(check, f"`{step.type}` printed:\n{_excerpt(output) or '(nothing)'}",
                           repeat)
    if len(outputs) > len(typed) and not ending.stopped_because:
        return Outcome(check, "")
    where = f"`{typed[min(len(outputs), len(typed)) - 1]}` never ended" if outputs \
        else "no prompt came"
    shown = _excerpt(ending.output, re.compile(PANIC.decode()))
    return Outcome(check, f"{where}: {ending.stopped_because or 'QEMU stopped'}\n{shown}", repeat)


def run_checks(lab: Lab, tree: Path, build: Path, seconds: float) -> Iterator[Outcome]:
    """`build` is as make knows it: relative to `tree`, as a rule."""
    build_failures: dict[Path, str] = {}
    for check in lab.check:
        product = product_for(lab, check, build)
        if product not in build_failures:
            build_failures[product] = make(tree, build, product)
        if build_failures[product]:
            yield Outcome(check, build_failures[product], built=False)
        else:
            runner = _run_tests if check.tests else _boot
            yield runner(check, tree, product, seconds + check.extra_seconds)
