"""Checks that each floor includes only what stands below it. Run from the repository's root.

Usage: check_includes.py FILE...
"""
import re
import sys
from pathlib import Path
from typing import Iterator

FLOORS = ("kernel", "drivers", "fs", "dos", "shell", "boot")  # from the ground up
EXAMPLES = "dos/examples"  # DOS programs, which are no part of the kernel
INCLUDE = re.compile(r'\s*[#%]\s*include\s*(["<])([^">]+)')


def objection(floor: str, quote: str, included: str) -> str | None:
    parts = Path(included).parts
    if quote == "<" and parts[0] not in FLOORS:
        # The build's -nostdinc++ deals with library headers.
        return None
    if parts[0] not in FLOORS or ".." in parts:
        return f"{included} is not a path from the root into one of {', '.join(FLOORS)}"
    if FLOORS.index(parts[0]) > FLOORS.index(floor):
        return f"{floor}/ may not include {included}: {parts[0]}/ stands above it"
    return None


def faults(path: Path) -> Iterator[str]:
    floor = path.parts[0]
    if floor not in FLOORS or path.is_relative_to(EXAMPLES):
        return
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if (include := INCLUDE.match(line)) and (why := objection(floor, *include.groups())):
            yield f"{path}:{number}: error: {why}"


def main() -> int:
    found = [fault for name in sys.argv[1:] for fault in faults(Path(name))]
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
