"""The image behind drive C:."""
import os
import subprocess
import tempfile
from pathlib import Path

from .pc import Drive, LaunchError

SECTOR_SIZE = 512
# 2 GiB, in whole cylinders. It is sparse, so it takes only the room of what is written to it.
CYLINDERS, HEADS, SECTORS_PER_TRACK = 4161, 16, 63


def _make_image(path: Path) -> None:
    """One bare FAT32 volume, so that `mcopy -i IMAGE` needs no offset."""
    sectors = CYLINDERS * HEADS * SECTORS_PER_TRACK
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        unfinished = Path(folder) / "disk.img"
        with open(unfinished, "wb") as image:
            image.truncate(sectors * SECTOR_SIZE)
        try:
            subprocess.run(["mformat", "-i", unfinished.name, "-F", "-v", "PITLAND", "-T",
                            str(sectors), "-h", str(HEADS), "-s", str(SECTORS_PER_TRACK), "::"],
                           cwd=folder, check=True, capture_output=True, text=True)
        except FileNotFoundError:
            raise LaunchError(f"cannot make {path}: mformat is missing; install mtools") from None
        except subprocess.CalledProcessError as error:
            raise LaunchError(f"cannot make {path}: {error.stderr.strip()}") from None
        path.touch(exist_ok=False)  # so as never to replace a file that has appeared meanwhile
        unfinished.replace(path)


def hard_disk(name: str) -> Drive:
    path = Path(os.path.expanduser(name))
    try:
        if not os.path.lexists(path):
            _make_image(path)
        with open(path, "r+b") as image:
            if len(image.read(SECTOR_SIZE)) < SECTOR_SIZE:
                raise LaunchError(f"cannot use {name} as a disk: it is smaller than one sector")
    except OSError as error:
        raise LaunchError(f"cannot use {name} as a disk: {error.strerror}") from None
    return Drive(path, hard_disk=True)
