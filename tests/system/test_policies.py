"""The speed policies change how much work is done, and never the result. Nothing here is timed."""
import random
import re
import zlib

import pytest

from harness import DISC_POSITION, master, reference_manifest

COUNT = 1500
RANDOM = random.Random(5)
FILES = {f"many/File{n:04}.dat": RANDOM.randbytes(RANDOM.randint(100, 8000)) for n in range(COUNT)}
FILES |= {"many/twin": b"lower", "many/TWIN": b"upper", "many/Éclair": b"sweet"}
BIG = RANDOM.randbytes(24 << 20)
OFFSETS = [RANDOM.randrange(len(BIG) // 2048) * 2048 for _ in range(300)]
LISTS = {
    "random.lst": "".join(f"big\t{offset}\t2048\n" for offset in OFFSETS),
    "paths.lst": "".join(f"{path}\r\n" for path in RANDOM.sample(sorted(FILES), 40)),
    "bad.lst": f"nothing\nbig\tx\t1\n\nbig\t{len(BIG) - 5}\t99\n",
}


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("policies") / "disc.iso",
                  FILES | LISTS | {"big": BIG}, "-R")


def cost(machine, command):
    """Reads and bytes, as QEMU counts them."""
    def totals():
        stats, = [drive["stats"] for drive in machine.monitor.qmp("query-blockstats")
                  if drive["qdev"] == str(DISC_POSITION)]
        return stats["rd_operations"], stats["rd_bytes"]
    before = totals()
    assert "error" not in machine.run(command)
    return [after - earlier for after, earlier in zip(totals(), before)]


@pytest.mark.parametrize("state", ["on", "off"])
def test_the_same_bytes_arrive_in_a_small_guest(boot, disc, state):
    machine = boot(disc, memory_mib=16)
    for line in machine.run("policy").splitlines():
        assert f" {state} " in machine.run(f"policy {line.split()[0]} {state}")
    assert machine.manifest("E:") == reference_manifest(disc)
    for typed, name in [("twin", "twin"), ("TWIN", "TWIN"), ("éCLAIR", "Éclair"),
                        ("FILE1499.DAT;1", "File1499.dat")]:
        expected = zlib.crc32(FILES[f"many/{name}"])
        assert machine.run(f"crc32 E:/many/{typed}").startswith(f"{expected:08x}")
    assert "no such file" in machine.run("crc32 E:/many/File1500.dat")


def test_read_ahead_gathers_small_files_but_not_random_reads(boot, disc):
    machine = boot(disc, memory_mib=16)
    assert cost(machine, "read E:/many")[0] < COUNT / 10
    assert cost(machine, "read @E:/random.lst")[1] < 2 * 2048 * len(OFFSETS)
    machine.run("policy read-ahead off")
    assert COUNT / 10 < cost(machine, "read E:/many")[0] < COUNT / 2
    machine.run("policy fill-line off")
    assert cost(machine, "read E:/many")[0] > COUNT / 2


def test_the_name_index_spares_reading_the_directory(boot, disc):
    machine = boot(disc)

    def cache_hits_for_a_list():
        before = int(re.search(r"(\d+) hits", machine.run("mem"))[1])
        assert machine.run("read @E:/paths.lst").startswith("40 files")
        return int(re.search(r"(\d+) hits", machine.run("mem"))[1]) - before

    cache_hits_for_a_list()
    with_index = cache_hits_for_a_list()
    machine.run("policy name-index off")
    assert cache_hits_for_a_list() > 5 * with_index


def test_a_list_goes_on_after_a_bad_line(boot, disc):
    *errors, total = boot(disc).run("read @E:/bad.lst").splitlines()
    assert errors == ["error: line 1: no such file or directory", "error: line 2: not a number"]
    assert total.startswith("1 files, 5 bytes")


def test_many_readers_of_stacked_virtual_drives_do_not_starve_each_other_of_cache(boot, disc):
    machine = boot(disc, memory_mib=16)
    letters = "VWX"
    for source, letter in zip(["E:/many", *(f"{each}:/" for each in letters)], letters):
        assert "error" not in machine.run(f"attach {letter}: {source}")
    output = "".join(machine.run(f"read {letter}:/ &") for letter in 2 * letters)
    output += machine.run("wait")
    assert output.count(f"{len(FILES)} files, {sum(map(len, FILES.values()))} bytes") == 6, output
