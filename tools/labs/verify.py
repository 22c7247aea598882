"""Shows that each lab builds and scores nothing as handed out, and scores all when solved."""
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .checks import Outcome, run_checks
from .definition import ROOT, Lab
from .report import show
from .stubs import solved_files, starting_files
from .trees import scratch_tree

PATIENCE = 6  # with the real code: it is spent only on a failure, and the machine may be busy
WAITING_JOBS = 2  # a kernel that hangs leaves its core free


def _grade(lab: Lab, files: dict[str, str], build: Path, seconds: float) -> list[Outcome]:
    with scratch_tree(lab, files, ROOT / build) as tree:
        return list(run_checks(lab, tree, Path("build"), seconds))


def _wrong_as_handed_out(lab: Lab, build: Path, seconds: float) -> list[Outcome]:
    outcomes = _grade(lab, starting_files(lab), build, seconds)
    return [each for each in outcomes if not each.built or not each.failure]


def _wrong_when_solved(lab: Lab, build: Path, seconds: float) -> list[Outcome]:
    outcomes = _grade(lab, solved_files(lab), build, seconds * PATIENCE) if lab.new_file \
        else run_checks(lab, ROOT, build, seconds * PATIENCE)
    return [each for each in outcomes if each.failure]


def verify(labs: list[Lab], build: Path, seconds: float) -> bool:
    claims = {"builds and scores nothing as handed out": _wrong_as_handed_out,
              "scores all with the real code": _wrong_when_solved}
    all_true = True
    with ThreadPoolExecutor((os.cpu_count() or 1) + WAITING_JOBS) as pool:
        jobs = [(lab, claim, pool.submit(find_wrong, lab, build, seconds))
                for lab in labs for claim, find_wrong in claims.items()]
        for lab, claim, job in jobs:
            wrong = job.result()
            print(f"  LAB  {lab.number} {'is meant to be one that ' if wrong else ''}{claim}"
                  f"{', but:' if wrong else ''}", flush=True)
            show(wrong)
            all_true = all_true and not wrong
    return all_true
