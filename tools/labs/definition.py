"""What a lab.toml says: the functions to take out, and the checks that give the points."""
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
MARKER = ".lab"  # in a student's copy; it holds the lab's number
SOLUTION = "solution.cpp"  # in the folder of a lab whose answer is no part of the kernel


class LabError(Exception):
    """A failure whose message is meant for the user."""


@dataclass(frozen=True)
class Removal:
    file: str
    function: str  # its signature
    keep: tuple[str, ...] = ()  # the statements that hold one of these stay
    stub: str = ""


@dataclass(frozen=True)
class Step:
    type: str  # a command for Pitland's shell
    see: str = ""  # a regular expression for its output; with none, any but an error will do
    crc32_of: str = ""  # or the output must hold zlib's checksum of this file in build/


@dataclass(frozen=True)
class Check:
    name: str
    points: int
    expects: str
    tests: tuple[str, ...] = ()  # GoogleTest patterns, in the lab's suite
    boot: tuple[Step, ...] = ()
    extra_seconds: int = 0


@dataclass(frozen=True)
class Lab:
    folder: Path
    title: str
    files: tuple[str, ...]  # all that a student may change
    check: tuple[Check, ...]
    remove: tuple[Removal, ...] = ()
    new_file: str = ""  # the student writes all of it
    suite: str = ""

    @property
    def number(self) -> int:
        return int(self.folder.name.partition("-")[0])

    @property
    def handout(self) -> str:
        return f"labs/{self.folder.name}/README.md"


def _load(path: Path) -> Lab:
    try:
        fields: dict[str, Any] = tomllib.loads(path.read_text())
        fields["remove"] = tuple(Removal(**each) for each in fields.get("remove", ()))
        for check in fields["check"]:
            check["boot"] = tuple(Step(**each) for each in check.get("boot", ()))
            check["expects"] = " ".join(check["expects"].split())
        fields["check"] = tuple(Check(**each) for each in fields["check"])
        lab = Lab(path.parent, **fields)
    except (tomllib.TOMLDecodeError, TypeError, KeyError) as error:
        raise LabError(f"{path} is not a lab's definition: {error}") from None
    for each in lab.check:
        if bool(each.tests) == bool(each.boot):
            raise LabError(f"{path}: the check '{each.name}' needs either tests or a boot")
    # Otherwise a submission would be graded with the real code in place of its own.
    if unlisted := {lab.new_file, *(each.file for each in lab.remove)} - {"", *lab.files}:
        raise LabError(f"{path}: files does not list {min(unlisted)}")
    return lab


def all_labs() -> list[Lab]:
    return sorted(map(_load, ROOT.glob("labs/[0-9]*-*/lab.toml")), key=lambda lab: lab.number)


def find_lab(number: str) -> Lab:
    labs = all_labs()
    for lab in labs:
        if str(lab.number) == number:
            return lab
    problem = f"there is no lab {number!r}" if number else "say which lab, as in N=1"
    raise LabError("\n".join([problem] + [f"  {lab.number}  {lab.title}" for lab in labs]))
