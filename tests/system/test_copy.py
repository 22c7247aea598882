"""copy, rip, del, mkdir, rmdir and ren in a guest of 16 MiB, judged by mtools and fsck.fat."""
import os
import random
import re
import subprocess
import time
import wave
import zlib

import pytest

from harness import (DISC_POSITION, DISK_POSITION, Drive, eventually, master, reference_manifest,
                     write_tree)

TOOLS = {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin", "LC_ALL": "C.UTF-8", "TZ": "UTC"}
KIB = {12: 8000, 16: 30_000, 32: 40_000}
LEAKS = re.compile(r"Reclaimed \d+ unused|FATs differ but appear to be intact|  Using first FAT"
                   r"|Free cluster summary wrong|  Auto-correcting|Leaving filesystem unchanged|$")
STAMP = 981173106  # 2001-02-03 04:05:06


def noise(seed, size):
    return random.Random(seed).randbytes(size)


FILES = {"readme.txt": b"hello\n", "empty": b"", "Big one.bin": noise(1, 2_500_001),
         "Größe/日本語 name.text": noise(2, 513), "a/b/c/d.e.f": noise(3, 4096), "void": None,
         "a/" + "n" * 200: b"long", "a/CON": b"a file",
         **{f"many/Similar name {n}.dat": noise(n, n * 9) for n in range(40)}}


def tool(*command):
    return subprocess.run(command, env=TOOLS, check=True, capture_output=True, text=True).stdout


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() if path.is_file() else None
            for path in folder.rglob("*")}


class Disk:
    def __init__(self, folder, bits=16, kib=None):
        self.image, self.out = folder / "disk.img", folder / "out"
        tool("mkfs.fat", "-C", f"-F{bits}", self.image, str(kib or KIB[bits]))

    def boot(self, boot, disc, **options):
        return boot(memory_mib=16, drives={DISK_POSITION: Drive(self.image, hard_disk=True),
                                           DISC_POSITION: Drive(disc, **options)})

    def complaints(self):
        report = subprocess.run(["fsck.fat", "-n", self.image], env=TOOLS, capture_output=True,
                                text=True)
        *lines, totals = report.stdout.splitlines()[1:]
        assert re.search(r"\d+ files, \d+/\d+ clusters", totals) and not report.stderr
        return lines

    def files(self, after_cut=False):
        """What mtools finds. The guest may still run: a finished command has left nothing out."""
        assert [line for line in self.complaints() if not (after_cut and LEAKS.match(line))] == []
        tool("rm", "-rf", self.out)
        self.out.mkdir()
        tool("mcopy", "-s", "-m", "-i", self.image, "::", self.out)
        return contents(self.out)


def quietly(machine, *commands):
    for command in commands:
        assert machine.run(command) == "", command


def refused(machine, command, words):
    reply = machine.run(command)
    assert re.fullmatch(f"error: .*{words}.*\n", reply), (command, reply)


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    image = tmp_path_factory.mktemp("copy") / "disc.iso"
    tree = write_tree(image.with_suffix(".tree"), FILES)
    for path in tree.rglob("*"):
        os.utime(path, (STAMP, STAMP))
    tool("xorriso", "-as", "mkisofs", "-R", "-o", image, tree)
    return image


@pytest.mark.parametrize("bits", KIB)
def test_a_disc_is_copied_with_its_times_and_removed_again(boot, disc, tmp_path, bits):
    disk, expected = Disk(tmp_path, bits), contents(disc.with_suffix(".tree"))
    machine = disk.boot(boot, disc)
    quietly(machine, "copy E: C:", "copy E:/ C:/")
    assert disk.files() == expected
    assert {path.stat().st_mtime for path in disk.out.rglob("*") if path.is_file()} == {STAMP}
    assert re.search(r"void +<DIR> +2001-02-03 +4:05", tool("mdir", "-i", disk.image, "::"))
    assert machine.manifest("C:") == machine.manifest("E:")
    quietly(machine, "del -r C:/*")
    assert disk.files() == {}


def test_small_files_share_their_flushes(boot, tmp_path):
    files = {f"d{n % 2}/f{n}.txt": noise(n, n) for n in range(1000)}
    disk = Disk(tmp_path)
    machine = disk.boot(boot, master(tmp_path / "disc.iso", files, "-R"))
    quietly(machine, "copy E: C:", "copy E: C:")
    assert disk.files() == files | {"d0": None, "d1": None}
    quietly(machine, "del -r C:/d0 C:/d1/*")
    assert disk.files() == {"d1": None}
    stats, = (each["stats"] for each in machine.monitor.qmp("query-blockstats")
              if each["qdev"] == str(DISK_POSITION))
    assert stats["flush_operations"] + stats["rd_operations"] < len(files) / 2


def test_files_are_replaced_on_a_nearly_full_disk(boot, tmp_path):
    files = {f"File {n}": noise(n, 100_000) for n in range(13)}
    disk = Disk(tmp_path, 12, 1440)
    machine = disk.boot(boot, master(tmp_path / "disc.iso", files, "-R"))
    quietly(machine, "copy E: C:", "copy E: C:")
    assert disk.files() == files


def test_everyday_commands_and_their_refusals(boot, disc, tmp_path):
    disk = Disk(tmp_path)
    machine = disk.boot(boot, disc)
    quietly(machine, "C:", "md docs", "mkdir -p x/y/z", "copy E:/README.TXT docs",
            "copy E:/a/b new", "copy E:/a/b new", "copy E:/many/*1?.dat x/y/",
            "del x/y/*[1-9].dat", "ren docs/readme.txt \"Read me\"", "ren new/c x/y/z",
            "ren docs DOCS", "rd -r new", "copy E:/empty note", "copy E:/readme.txt NOTE",
            "copy E:/ NUL", "copy NUL nothing")
    assert machine.run("copy note CON") == "hello\n"
    machine.send("copy CON typed\r")
    machine.wait_for("\n")
    machine.send("one\r\x1a")
    machine.wait_for_prompt()
    for command, words in [
            ("copy note C:/note", "onto itself"), ("copy note .", "onto itself"),
            ("copy x x/y", "into itself"), ("copy C:/ x", "into itself"),
            ("copy note E:/", "read-only"), ("copy note lost/", "no such directory"),
            ("copy note typed nothing", "no such directory"), ("copy lost x", "lost: no such"),
            ("copy x note", "is a file"), ("copy note bad.", "ends with a dot"),
            ("copy note a|b", "cannot hold"), ("del x", "is a directory"),
            ("del E:/empty", "read-only"), ("rmdir x", "not empty"),
            ("rmdir note", "not a directory"), ("rmdir -r C:/", "root"),
            ("rmdir -z x", "unknown option"), ("mkdir X", "exists"), ("mkdir p/q", "no such"),
            ("ren x x/y/z", "into itself"), ("ren note typed", "exists"),
            ("ren note E:/note", "another drive")]:
        refused(machine, command, words)
    quietly(machine, "cd x/y")
    refused(machine, "rmdir -r /x", "current directory")
    assert disk.files() == {
        "DOCS": None, "DOCS/Read me": b"hello\n", "NOTE": b"hello\n", "nothing": b"",
        "typed": b"one\r\n", "x": None, "x/y": None, "x/y/z": None, "x/y/z/c": None,
        "x/y/z/c/d.e.f": FILES["a/b/c/d.e.f"], "x/y/Similar name 10.dat": noise(10, 90)}


def test_one_argument_is_copied_into_the_current_directory(boot, disc, tmp_path):
    disk = Disk(tmp_path)
    machine = disk.boot(boot, disc)
    quietly(machine, "C:", "md d", "echo 1 > d/a", "echo 2 > d/b", "copy d/*", "copy E:/empty")
    assert disk.files() == {"d": None, "d/a": b"1\r\n", "d/b": b"2\r\n", "a": b"1\r\n",
                            "b": b"2\r\n", "empty": b""}


def test_what_fat_cannot_hold_is_named_and_the_rest_is_copied(boot, tmp_path):
    tree = write_tree(tmp_path / "disc.tree", {
        "Twin": "1", "twin": "2", "Dir/a": "3", "dir/b": "4", "dot.": "5", "co:lon/c": "6",
        "Abcdefghi.txt": "7", "abcdef~1.txt": "8", "z": "9"})
    for name, target in ("to-file", "Dir/a"), ("to-dir", "Dir"), ("to-nothing", "lost"):
        (tree / name).symlink_to(target)
    os.mkfifo(tree / "pipe")
    disk = Disk(tmp_path)
    machine = disk.boot(boot, master(tmp_path / "disc.iso", {}, "-R"))
    for _ in "first", "again":
        errors = dict(re.findall(r"^error: [CE]:/(.*?): (.*)$", machine.run("copy E: C:"), re.M))
        causes = {"twin": "letter case", "dir": "letter case", "dot.": "dot", "co:lon": "any of",
                  "to-dir": "link", "to-nothing": "link", "pipe": "pipe"}
        assert errors.keys() == causes.keys()
        assert all(causes[name] in errors[name] for name in causes)
        assert disk.files() == {"Twin": b"1", "Dir": None, "Dir/a": b"3", "Abcdefghi.txt": b"7",
                                "abcdef~1.txt": b"8", "to-file": b"3", "z": b"9"}
    quietly(machine, "md C:/new", "copy E:/z C:/new/Abcdefxyz.txt")
    refused(machine, "copy E:/abcdef~1.txt C:/new", "alias")


def test_a_failed_copy_keeps_the_old_file(boot, tmp_path):
    files = {"old": b"old", "scratched": noise(1, 1_500_000), "huge": bytes(9 << 20)}
    image = master(tmp_path / "disc.iso", files, "-R")
    bad = image.read_bytes().index(files["scratched"]) // 2048 + 700
    disk = Disk(tmp_path, 12)
    machine = disk.boot(boot, image, blkdebug=True, bad_sectors=(bad,))
    quietly(machine, "copy E:/old C:/kept")
    refused(machine, "copy E:/huge C:/kept", "C:/kept: the disk is full")
    refused(machine, "copy E:/scratched C:/kept", f"E:/scratched: read fault.* {bad}")
    machine.send("copy CON C:/kept\rtext\r")
    machine.wait_for("text\r\n")
    machine.send("\x03")
    assert "error: cancelled" in machine.wait_for_prompt()
    assert disk.files() == {"kept": b"old"}
    refused(machine, "copy E:/old E:/scratched C:/", "read fault")
    assert disk.files() == {"kept": b"old", "old": b"old"}


def test_jobs_share_a_volume_of_two_tebibytes(boot, disc, tmp_path):
    image = tmp_path / "disk.img"
    with open(image, "wb") as sparse:
        sparse.truncate((2 << 40) - (1 << 20))
    tool("mformat", "-i", image, "-F", "-c", "128", "-T", str(image.stat().st_size // 512), "::")
    machine = boot(disc, memory_mib=16, drives={DISK_POSITION: Drive(image, hard_disk=True)})
    for command in "copy E:/ C:/one &", "copy E:/ C:/two &", "copy E:/ C:/three", "wait":
        assert "error" not in machine.run(command)
    for name in "one", "two", "three":
        tool("mcopy", "-s", "-i", image, f"::{name}", tmp_path)
        assert contents(tmp_path / name) == contents(disc.with_suffix(".tree"))
    machine.emulator.kill()
    image.unlink()


def test_ripping(boot, tmp_path):
    inner = master(tmp_path / "inner.iso", {"a": noise(1, 70_000)}).read_bytes()
    later = master(tmp_path / "later.iso", {"b": "second session"}, "-R", "-C", "0,11900",
                   tool="genisoimage").read_bytes()
    music = noise(2, 500 * 2352)
    data_track = 'FILE "{}" BINARY\nTRACK {} MODE1/2048\nINDEX 01 00:00:00\n'
    audio_track = 'FILE "music.bin" BINARY\nTRACK {} AUDIO\n{}INDEX 01 00:00:00\n'
    image = master(tmp_path / "disc.iso", {
        "inner.iso": inner, "later.iso": later, "music.bin": music,
        "mixed.cue": data_track.format("inner.iso", 1) + audio_track.format(2, "PREGAP 00:02:00\n")
        + "TRACK 3 AUDIO\nINDEX 01 00:00:30\n",
        "extra.cue": audio_track.format(1, "") + "REM SESSION 02\n"
        + data_track.format("later.iso", 2),
        "displaced.cue": audio_track.format(1, "") + data_track.format("inner.iso", 2)}, "-R")
    disk = Disk(tmp_path, 32)
    machine = disk.boot(boot, image)
    quietly(machine, "attach V: E:/mixed.cue", "attach W: E:/extra.cue", "rip E: C:/e.iso",
            "rip V: C:/v.iso", "rip V: 2 C:/2.wav", "rip V: 3 C:/3.wav", "rip W: C:/w.iso")
    quietly(machine, "attach Y: E:/displaced.cue", "rip Y: C:/x.iso")
    assert machine.manifest("Y:") == reference_manifest(tmp_path / "inner.iso")
    refused(machine, "rip V: 1 C:/x", "a data track")
    refused(machine, "rip V: 9 C:/x", "no such track")
    refused(machine, "rip V: 2 C:/", "a file name is needed")
    files = disk.files()
    assert sorted(files) == ["2.wav", "3.wav", "e.iso", "v.iso", "w.iso", "x.iso"]
    assert files["e.iso"] == image.read_bytes() and files["v.iso"] == files["x.iso"] == inner
    assert tool("isoinfo", "-R", "-i", disk.out / "w.iso", "-x", "/b") == "second session"
    for name, samples in ("2.wav", music[:30 * 2352]), ("3.wav", music[30 * 2352:]):
        with wave.open(str(disk.out / name)) as sound:
            assert sound.getparams()[:3] == (2, 2, 44100)
            assert sound.readframes(sound.getnframes()) == samples
    quietly(machine, "attach X: C:/v.iso", "copy X:/a C:/a")
    assert machine.run("crc32 C:/a").startswith(f"{zlib.crc32(noise(1, 70_000)):08x}")
    refused(machine, "del C:/v.iso", "is open")


@pytest.mark.parametrize("bits", KIB)
def test_killing_the_machine_in_mid_copy(boot, tmp_path, bits):
    old = {f"File number {n:03}": noise(n, 3000) for n in range(0, 300, 2)}
    new = {f"File number {n:03}": noise(n + 1000, 9000) for n in range(300)}
    image = master(tmp_path / "disc.iso", new, "-R")
    disk = Disk(tmp_path, bits)
    tool("mcopy", "-s", "-i", disk.image, write_tree(tmp_path / "d", old), "::")
    machine = disk.boot(boot, image)
    machine.monitor.qmp("block_set_io_throttle", id=str(DISK_POSITION), iops_wr=200, iops=0,
                        iops_rd=0, bps=0, bps_rd=0, bps_wr=0)  # or it might finish first
    machine.send("copy E: C:/d\r")
    deadline = time.monotonic() + 60
    while new["File number 130"][:512] not in disk.image.read_bytes():
        assert time.monotonic() < deadline
    machine.emulator.kill()
    eventually(lambda: machine.emulator.process.poll() is not None)

    found = {name[2:]: data for name, data in disk.files(after_cut=True).items() if name != "d"}
    assert old.keys() <= found.keys() and found != new
    assert all(data in (old.get(name), new[name]) for name, data in found.items())
    quietly(disk.boot(boot, image), "copy E: C:/d")
    assert disk.files(after_cut=True) == {"d": None} | {f"d/{name}": new[name] for name in new}
