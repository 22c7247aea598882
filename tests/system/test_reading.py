"""What Pitland reads from a disc is what an independent reader finds there, by DMA and by PIO."""
import hashlib
import random
from pathlib import Path

import pytest

from harness import EMULATORS, master, reference_manifest

DEBIAN_DISCS = [
    Path("/usr/lib/ipxe/ipxe.iso"),
    Path("/usr/lib/grub-rescue/grub-rescue-cdrom.iso"),
    Path("/usr/lib/memtest86+/memtest86+ia32.iso"),
]

# Around the edges of a word, a sector, a PIO block, a DMA region and the shell's buffer.
SIZES = [0, 1, 3, 2047, 2048, 2049, 63488, 65535, 65536, 65537, (1 << 20) + 1]
FILES = {
    **{f"SIZES/S{size}.BIN": random.Random(size).randbytes(size) for size in SIZES},
    **{f"WIDE/F{index}.TXT": f"file {index}\n" for index in range(150)},
    "A/B/C/D/E/F/DEEP.TXT": "six levels down\n",
    "EMPTY": None,
}

pytestmark = [
    pytest.mark.parametrize("mode", ["dma", "pio"]),
    pytest.mark.parametrize("emulator", EMULATORS),
]


@pytest.fixture(scope="module", params=["xorriso", "genisoimage"])
def mastered(request, tmp_path_factory):
    return master(tmp_path_factory.mktemp("disc") / "disc.iso", FILES, tool=request.param)


@pytest.fixture
def insert(boot, emulator, mode):
    def insert(disc):
        machine = boot(disc, emulator=emulator, memory_mib=16)
        assert "error: " not in machine.run(f"mode E: {mode}")
        return machine
    return insert


def test_a_mastered_disc(insert, mastered):
    machine = insert(mastered)
    expected = reference_manifest(mastered)
    assert len(expected) > len(FILES)
    assert machine.manifest("E:") == expected
    assert machine.run("read E:/SIZES").startswith(f"{len(SIZES)} files, {sum(SIZES)} bytes")
    name = "SIZES/S65537.BIN"
    assert machine.run(f"sha256 E:/{name}").startswith(hashlib.sha256(FILES[name]).hexdigest())


@pytest.mark.parametrize("disc", DEBIAN_DISCS, ids=lambda disc: disc.stem)
def test_a_disc_that_debian_ships(insert, disc):
    if not disc.exists():
        pytest.skip(f"{disc} is not installed")
    expected = reference_manifest(disc)
    assert expected
    assert insert(disc).manifest("E:") == expected
