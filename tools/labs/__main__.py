"""The command line behind `make lab`, `make grade` and `make test-labs`."""
import argparse
import os
import shlex
import signal
import sys
from pathlib import Path

from .checks import make, product_for, run_checks
from .definition import MARKER, ROOT, Lab, LabError, all_labs, find_lab
from .report import save, show
from .trees import changes_outside, hand_out, scratch_tree, submitted_files
from .verify import verify

CHECK_SECONDS = 20
FULL_MARKS, FEWER_MARKS, CANNOT_RUN, INTERRUPTED = 0, 1, 2, 130


def _folder(given: str, number: str) -> Path:
    if given:
        return Path(os.path.expanduser(given)).resolve()
    return ROOT.parent / f"pitland-lab{find_lab(number).number}"


def _number_in(tree: Path) -> str:
    return (tree / MARKER).read_text(errors="replace").strip() if (tree / MARKER).is_file() else ""


def _needs_the_whole_source() -> None:
    if _number_in(ROOT):
        raise LabError("this is a student's copy; do that in the tree that it was made from")


def _new(arguments: argparse.Namespace) -> bool:
    _needs_the_whole_source()
    lab, folder = find_lab(arguments.lab), _folder(arguments.dir, arguments.lab)
    hand_out(lab, folder)
    print(f"Lab {lab.number}, {lab.title}, is ready.\n\n    cd {shlex.quote(str(folder))}\n\n"
          f"Read {lab.handout}, edit {lab.files[0]}, and run `make grade`.")
    return True


def _report(lab: Lab, tree: Path, build: Path, arguments: argparse.Namespace) -> bool:
    outcomes = show(run_checks(lab, tree, build, arguments.seconds))
    score, most = save(lab, outcomes, arguments.json)
    print(f"Score: {score}/{most}")
    return score == most


def _grade(arguments: argparse.Namespace) -> bool:
    build = arguments.build
    arguments.json = Path(os.path.expanduser(arguments.json or build / "grade.json"))
    arguments.json.parent.mkdir(parents=True, exist_ok=True)
    if arguments.json.is_file():
        arguments.json.unlink()  # an old result must not pass for this one's
    if not (arguments.dir or arguments.lab or _number_in(ROOT)):
        raise LabError("this is not a student's copy: `make lab N=1` makes one, "
                       "and `make grade DIR=...` grades one from here")
    folder = ROOT if _number_in(ROOT) and not arguments.dir \
        else _folder(arguments.dir, arguments.lab)
    if not folder.is_dir():
        raise LabError(f"there is no folder {folder}")
    if not (arguments.lab or _number_in(folder)):
        raise LabError(f"{folder} has no {MARKER} file: say which lab it is, as in N=1")
    lab = find_lab(arguments.lab or _number_in(folder))
    print(f"Lab {lab.number}: {lab.title}", flush=True)
    if not all((ROOT / product_for(lab, check, build)).exists() for check in lab.check):
        print("Building. The first time, that takes a few minutes.", flush=True)
    if folder == ROOT:
        _needs_a_copy_of(lab)
        for name in changes_outside(lab, ROOT):
            print(f"warning: you changed {name}, but only {', '.join(lab.files)} will be graded")
        return _report(lab, ROOT, build, arguments)

    _needs_the_whole_source()
    files = submitted_files(lab, folder)
    for product in {product_for(lab, check, build) for check in lab.check}:
        if failure := make(ROOT, build, product):  # once, for a whole class to share
            raise LabError(f"the fault is in {ROOT}, not in the submission: {failure}")
    with scratch_tree(lab, files, ROOT / build) as tree:
        return _report(lab, tree, Path("build"), arguments)


def _needs_a_copy_of(lab: Lab) -> None:
    if _number_in(ROOT) != str(lab.number):
        raise LabError(f"{ROOT} is not a student's copy of lab {lab.number}")


def _verify(arguments: argparse.Namespace) -> bool:
    _needs_the_whole_source()
    labs = [find_lab(arguments.lab)] if arguments.lab else all_labs()
    return verify(labs, arguments.build, arguments.seconds)


def main() -> int:
    actions = {"new": _new, "grade": _grade, "verify": _verify}
    parser = argparse.ArgumentParser(prog="labs", description=__doc__)
    parser.add_argument("action", choices=actions)
    parser.add_argument("--lab", default="", help="the lab's number")
    parser.add_argument("--dir", default="", help="the student's copy")
    parser.add_argument("--json", default="", help="where the result goes")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--seconds", type=float, default=CHECK_SECONDS, help="for each check")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that what we run ends with us
    try:
        return FULL_MARKS if actions[arguments.action](arguments) else FEWER_MARKS
    except (LabError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return CANNOT_RUN
    except KeyboardInterrupt:
        return INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
