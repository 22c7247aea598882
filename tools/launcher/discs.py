"""Turns what the user names (an image, a CUE sheet, a folder) into a disc for a CD drive."""
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import sheet
from .pc import LaunchError

SYNC_PATTERN = b"\0" + b"\xff" * 10 + b"\0"  # starts a raw data sector: ECMA-130 14.1
SIGN_BYTES = 4096
VOLUME_ID_LENGTH = 32


@dataclass(frozen=True)
class Disc:
    name: str  # as the user gave it
    image: Path
    to_attach: str | None = None  # a file on `image`, which then only carries the real disc


def first_bytes(path: Path) -> bytes:
    if path.is_fifo():
        raise LaunchError("it is a pipe, and a drive has to seek")
    with open(path, "rb") as file:
        start = file.read(SIGN_BYTES)
    if not start:
        raise LaunchError("it is empty")
    return start


def _master(image: Path, label: str, contents: dict[str, Path], scratch: Path) -> Path:
    """Rock Ridge keeps every name and link, and level 3 allows files of 4 GiB and more."""
    command = ["xorriso", "-no_rc", "-report_about", "SORRY", "-abort_on", "SORRY",
               "-return_with", "SORRY", "32", "-signal_handling", "sig_dfl",
               "-local_charset", "UTF-8", "-charset", "UTF-8", "-outdev", f"stdio:{image}",
               "-rockridge", "on", "-compliance", "iso_9660_level=3:deep_paths:long_paths",
               "-volid", re.sub("[^A-Z0-9]", "_", label.upper())[:VOLUME_ID_LENGTH],
               "-disk_pattern", "off"]
    if any(scratch.is_relative_to(path.resolve()) for path in contents.values()):
        command += ["-not_paths", str(scratch), "--"]
    for name, path in contents.items():
        command += ["-map", str(path.resolve()), f"/{name}"]
    try:
        result = subprocess.run([*command, "-changes_pending", "yes"], stdin=subprocess.DEVNULL,
                                capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        raise LaunchError("xorriso is not installed") from None
    if result.returncode != 0:
        causes = re.findall(r"^\w+ ?: (?:SORRY|MISHAP|FAILURE|FATAL) : (.*)", result.stderr, re.M)
        raise LaunchError(f"xorriso could not copy it to {scratch.parent}: "
                          + ("; ".join(causes[:2]) or f"status {result.returncode}"))
    return image


def _prepare(name: str, image: Path) -> Disc:
    path = Path(os.path.expanduser(name))
    scratch = image.parent
    if path.is_dir():
        os.listdir(path)  # for a plain error if that is not allowed
        return Disc(name, _master(image, path.resolve().name, {"": path}, scratch))
    start = first_bytes(path)
    suffix = path.suffix.lower()
    if suffix == ".cue" or (suffix != ".iso" and sheet.FILE_LINE.match(sheet.decode(start))):
        text, files = sheet.gather(path)
        to_attach = "disc.cue"
        files[to_attach] = image.with_suffix(".cue")
        files[to_attach].write_bytes(text)
    elif suffix in (".bin", ".wav") or start.startswith((SYNC_PATTERN, b"RIFF")):
        to_attach = "disc.bin"
        files = {to_attach: path}
    else:
        return Disc(name, path)
    return Disc(name, _master(image, "CARRIER", files, scratch), to_attach)


def prepare(name: str, image: Path) -> Disc:
    """If a disc has to be mastered, it becomes `image`, in a folder that is ours."""
    try:
        return _prepare(name, image)
    except (OSError, LaunchError) as error:
        raise unusable(name, "a disc", error) from None


def unusable(name: str, what: str, error: OSError | LaunchError) -> LaunchError:
    cause = error.strerror if isinstance(error, OSError) else error
    return LaunchError(f"cannot use {name} as {what}: {cause}")
