"""The discs, made from a seed, and the work to be done on them."""
import json
import random
import re
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, NamedTuple

from .peers import output_of

MIB = 1 << 20
SECTOR = 2048
BIG_SECTORS = 256 * MIB // SECTOR
RANDOM_READS = 2000
PITLAND, LINUX, BARE = SYSTEMS = ("pitland", "linux", "bare")


class File(NamedTuple):
    size: int
    crc: int
    sector: int


class Disc(NamedTuple):
    image: Path
    files: dict[str, File]


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    disc: str
    path: str = ""  # the file or directory that is read; with none, the boot is timed
    list_name: str = ""
    pio: bool = False
    systems: tuple[str, ...] = (PITLAND, LINUX)
    times_linux: float = 0  # the targets
    of_ceiling: float = 0
    most_moved: float = 0
    tenth_of: str = ""

    def files(self, disc: Disc) -> list[str]:
        return [path for path in disc.files if path.split("/")[0] == self.path]

    def totals(self, disc: Disc) -> tuple[int, int]:
        """The files and bytes that a guest must report."""
        if self.list_name == "random.lst":
            return 1, RANDOM_READS * SECTOR
        paths = self.files(disc)
        return len(paths), sum(disc.files[path].size for path in paths)

    def bytes_asked(self, disc: Disc) -> int:
        return self.totals(disc)[1] + (disc.files[self.list_name].size if self.list_name else 0)


WORKLOADS = {workload.name: workload for workload in (
    Workload("big", "One 256 MiB file", "large", "big", systems=SYSTEMS,
             times_linux=6, of_ceiling=0.8),
    Workload("tree", "10,000 files in 100 directories", "tree-10000", "files", times_linux=15),
    Workload("flat", "10,000 files in one directory, by path", "flat-10000", "files", "paths.lst",
             times_linux=30),
    Workload("random", "2,000 random 2 KiB reads", "large", "big", "random.lst",
             times_linux=2, most_moved=4),
    Workload("pio", "8 MiB by PIO", "large", "small", pio=True, systems=SYSTEMS, of_ceiling=0.8),
    Workload("boot", "Start to a prompt, disc mounted", "tree-1000", times_linux=5),
    Workload("big-tenth", "One 25.6 MiB file", "large", "tenth", systems=(PITLAND,),
             tenth_of="big"),
    Workload("tree-tenth", "1,000 files in 10 directories", "tree-1000", "files",
             systems=(PITLAND,), tenth_of="tree"),
    Workload("flat-tenth", "1,000 files in one directory, by path", "flat-1000", "files",
             "paths.lst", systems=(PITLAND,), tenth_of="flat"),
)}


def _contents(name: str) -> Iterator[tuple[str, bytes]]:
    chance = random.Random(name)
    if name == "large":
        for path, sectors in (("big", BIG_SECTORS), ("tenth", BIG_SECTORS // 10),
                              ("small", 8 * MIB // SECTOR)):
            yield path, b"".join(chance.randbytes(SECTOR) for _ in range(sectors))
        yield "random.lst", "".join(f"big\t{sector * SECTOR}\t{SECTOR}\n" for sector in
                                    chance.sample(range(BIG_SECTORS), RANDOM_READS)).encode()
        return
    layout, count = name.split("-")
    paths = [f"files/{f'dir{n // 100:03}/' if layout == 'tree' else ''}file{n:05}.dat"
             for n in range(int(count))]
    for path in paths:
        yield path, chance.randbytes(chance.randint(100, 8000))
    chance.shuffle(paths)
    yield "paths.lst", "".join(f"{path}\n" for path in paths).encode()


def mastered(name: str, folder: Path) -> Disc:
    image, index = folder / f"{name}.iso", folder / f"{name}.json"
    if not (image.exists() and index.exists()):
        print(f"Mastering {image}", flush=True)
        sums = {}
        with tempfile.TemporaryDirectory(dir=folder) as tree:
            for path, data in _contents(name):
                Path(tree, path).parent.mkdir(parents=True, exist_ok=True)
                Path(tree, path).write_bytes(data)
                sums[path] = len(data), zlib.crc32(data)
            output_of("xorriso", "-as", "mkisofs", "-r", "-J", "-V", "BENCH", "-o", image, tree)
        places = output_of("xorriso", "-indev", image, "-find", "/", "-exec", "report_lba")
        index.write_text(json.dumps({
            path: File(*sums[path], int(sector))
            for sector, path in re.findall(r"lba: +\d+ , +(\d+) ,.* '/(.*)'", places)}))
    return Disc(image, {path: File(*file) for path, file in json.loads(index.read_text()).items()})
