"""Copies of the project: a student's own, and a scratch one in which a submission is built."""
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from check_includes import FLOORS

from .definition import MARKER, ROOT, SOLUTION, Lab, LabError
from .stubs import starting_files, telltale_lines, without_quotations

# The build finds these by itself, tracked or not. Other untracked files may be a teacher's own.
CODE = [f"{folder}/*.{kind}" for folder in (*FLOORS, "tests", "tools")
        for kind in ("cpp", "h", "asm", "inc", "py", "mk")]
NOT_SOURCE = {"build", "__pycache__", ".mypy_cache", ".pytest_cache", ".git"}
FIRST_COMMIT = ("-c", "user.name=Pitland", "-c", "user.email=labs@pitland.invalid",
                "-c", "commit.gpgsign=false", "commit", "--quiet", "--no-verify", "--message")


def _git(tree: Path, *arguments: str) -> str:
    # GIT_DIR and its kin, which a hook sets, would lead to another repository.
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith("GIT_") or name.startswith("GIT_CONFIG")}
    done = subprocess.run(["git", *arguments], cwd=tree, env=environment, capture_output=True,
                          text=True)
    if done.returncode != 0:
        raise LabError(f"git failed in {tree}: {done.stderr.strip()}")
    return done.stdout


def _source_files() -> Iterator[Path]:
    if (ROOT / ".git").exists():
        names = _git(ROOT, "ls-files", "-z").split("\0")
        names += _git(ROOT, "ls-files", "-z", "--others", "--exclude-standard", *CODE).split("\0")
        yield from (Path(name) for name in names if (ROOT / name).is_file())
        return
    for folder, folders, files in os.walk(ROOT):
        folders[:] = [name for name in folders if name not in NOT_SOURCE
                      and not Path(folder, name, MARKER).exists()]
        yield from (Path(folder, name).relative_to(ROOT) for name in files)


def _copy_source(tree: Path, lab: Lab, files: dict[str, str]) -> None:
    """Only what differs gets a new time, so that make rebuilds no more than it must."""
    for name in list(_source_files()):
        if name.name != SOLUTION:
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, tree / name)
    for path, text in ((tree / name, text) for name, text in files.items()):
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
    (tree / MARKER).write_text(f"{lab.number}\n")


def hand_out(lab: Lab, destination: Path) -> None:
    if destination.exists() and (not destination.is_dir() or any(destination.iterdir())):
        raise LabError(f"{destination} is there already, and has been left as it is; "
                       "DIR= names another place")
    files = starting_files(lab)
    telltales = set() if lab.new_file else telltale_lines(lab)  # a new file is quoted nowhere
    destination.parent.mkdir(parents=True, exist_ok=True)
    # It takes its name only when it is whole.
    with tempfile.TemporaryDirectory(dir=destination.parent, prefix=".pitland-") as folder:
        tree = Path(folder, "copy")
        _copy_source(tree, lab, files)
        for page in tree.rglob("*.md"):
            page.write_text(without_quotations(page.read_text(), telltales))
        _git(tree, "init", "--quiet")
        _git(tree, "add", "--all")
        _git(tree, *FIRST_COMMIT, f"Start lab {lab.number}: {lab.title}")
        tree.rename(destination)


def changes_outside(lab: Lab, tree: Path) -> list[str]:
    """The code that a student has changed, but that a teacher's grading will not take."""
    try:
        first = _git(tree, "rev-list", "--max-parents=0", "HEAD").split()[-1]
        names = _git(tree, "diff", "--name-only", first) + _git(
            tree, "ls-files", "--others", "--exclude-standard")
    except LabError:
        return []  # it is no longer a repository, so there is nothing to compare with
    return [name for name in names.splitlines()
            if name.endswith((".cpp", ".h", ".asm", ".toml")) and name not in lab.files]


def submitted_files(lab: Lab, submission: Path) -> dict[str, str]:
    for path in (submission / name for name in lab.files):
        if not path.is_file() or not path.resolve().is_relative_to(submission.resolve()):
            raise LabError(f"{path} is missing, or is a link to somewhere else")
    return {name: (submission / name).read_text(errors="replace") for name in lab.files}


@contextmanager
def scratch_tree(lab: Lab, files: dict[str, str], build: Path) -> Iterator[Path]:
    """Our own source, tests and objects, with `files` in place of ours."""
    def unwanted(folder: str, names: list[str]) -> list[str]:
        if Path(folder) == build:
            return [name for name in names
                    if name not in ("host", "demo", "dos", "grub.img") and "objects" not in name]
        if Path(folder) == build / "host/tests/host":
            return [name for name in names if name not in ("support", lab.suite)]
        if Path(folder) == build / "host":
            return [name for name in names if not lab.suite or not Path(folder, name).is_dir()]
        return []

    with tempfile.TemporaryDirectory(prefix="pitland-lab-") as folder:
        shutil.copytree(build, Path(folder, "build"), ignore=unwanted)
        _copy_source(Path(folder), lab, files)
        yield Path(folder)
