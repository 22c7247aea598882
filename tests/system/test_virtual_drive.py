"""`attach` and `detach`, in a guest of 16 MiB. tests/host/virtual_cd has the packets themselves."""
import lzma
import os
import random
import re
import struct
import time
import zlib
from pathlib import Path

import pytest

from harness import master, reference_manifest
from harness.requests import ERROR, CdDriver, red_book

PUBLIC = Path(os.environ.get("PITLAND_DISCS", "/nonexistent"))
FILES = {"readme.txt": "hello\n", "deep/noise.bin": random.Random(1).randbytes(300_000)}
DATA_SHEET = 'FILE "{}" BINARY\r\n  TRACK 01 MODE1/2048\r\n    INDEX 01 00:00:00\r\n'
AUDIO_SECTORS = 200
SESSION_GAP = 11400


def extra_sheet(remark="", pregap=""):
    return (f'FILE "music.bin" BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n{remark}\n'
            f'FILE "data.iso" BINARY\nTRACK 02 MODE1/2048\n{pregap}\nINDEX 01 00:00:00\n')


def ioctl(machine, block, length, status="0100"):
    packet = struct.pack("<BBB15xH6x", 26, 0, 3, length).hex()
    reply = machine.run(f"request V: {packet} {bytes(block).hex()}")
    assert f"status {status}" in reply
    return bytes.fromhex(re.search(r"buffer (\w+)", reply)[1])


def track_table(machine):
    def sector(frame, second, minute):
        return (minute * 60 + second) * 75 + frame - 150
    disc = ioctl(machine, [0x0A], 7)
    starts = {track: sector(*ioctl(machine, [0x0B, track], 7)[2:5])
              for track in range(disc[1], disc[2] + 1)}
    return starts, sector(*disc[3:6])


def public_bin(name):
    return lzma.decompress((PUBLIC / f"{name}.bin.xz").read_bytes())


def free_kib(machine):
    return int(re.search(r"free +(\d+) KiB", machine.run("mem"))[1])


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    """A Joliet disc of images and sheets, and the manifest of the image that they all lead to."""
    folder = tmp_path_factory.mktemp("virtual")
    inner = master(folder / "inner.iso", FILES, "-R")
    image = inner.read_bytes()
    files = {"game.iso": image, "game.dat": image, "notes.txt": "no image\n", "empty.iso": b"",
             "outer.iso": master(folder / "outer.iso", {"game.iso": image}, "-R").read_bytes(),
             "case.cue": DATA_SHEET.format("GAME.ISO"), "sheet.txt": DATA_SHEET.format("game.iso"),
             "folder.cue": DATA_SHEET.format("C:\\My Rips\\game.iso").encode("utf-16"),
             "sub/up.cue": DATA_SHEET.format("..\\game.iso"),
             "sub/renamed.cue": DATA_SHEET.format("old name.bin"), "sub/renamed.bin": image,
             "sub/mastered.cue": DATA_SHEET.format("A Game (1).bin"), "sub/A_GAME__1_.BIN": image,
             "sub/latin.cue": DATA_SHEET.format("grün.bin").encode("cp1252"), "sub/grün.bin": image,
             "below.cue": DATA_SHEET.format("renamed.bin"),
             "twice.cue": DATA_SHEET.format("data.iso"),
             "lost.cue": "REM\n" + DATA_SHEET.format("\x1b[2Jlost.bin"),
             "late.cue": DATA_SHEET.format("game.iso") + "TRACK 2 AUDIO\nINDEX 1 70:00:00\n"}
    files |= {"gap/long.cue": extra_sheet(remark="POSTGAP 10:00:00\nREM SESSION 02"),
              "close/long.cue": extra_sheet(remark="POSTGAP 10:00:00"),
              "close/hidden.cue": 'FILE "music.bin" BINARY\nTRACK 1 AUDIO\nINDEX 1 00:01:00\n'}
    files |= {f"tree/{name}": data for name, data in FILES.items()}
    for name, start in ("gap", AUDIO_SECTORS + SESSION_GAP), ("close", AUDIO_SECTORS + 150):
        session = master(folder / f"{name}.iso", FILES, "-R", "-C", f"0,{start}",
                         tool="genisoimage")
        files |= {f"{name}/data.iso": session.read_bytes(),
                  f"{name}/music.bin": bytes(AUDIO_SECTORS * 2352),
                  f"{name}/plain.cue": extra_sheet(),
                  f"{name}/pregap.cue": extra_sheet(pregap="PREGAP 00:02:00"),
                  f"{name}/remark.cue": extra_sheet(remark="REM SESSION 02")}
    for sheet in PUBLIC.glob("*.cue"):
        files[f"public/{sheet.name}"] = sheet.read_bytes()
        files[f"public/{sheet.stem}.bin"] = public_bin(sheet.stem)
    return master(folder / "shelf.iso", files, "-J"), reference_manifest(inner)


@pytest.fixture
def machine(small_machine, shelf):
    small_machine.insert(shelf[0])
    yield small_machine
    for command in "detach W:", "detach V:", "cd D:/":
        small_machine.run(command)


@pytest.mark.parametrize("path", [
    "game.iso", "game.dat", "case.cue", "sheet.txt", "folder.cue", "sub/up.cue", "sub/renamed.cue",
    "sub/mastered.cue", "sub/latin.cue", "below.cue", "tree",
    *(f"{disc}/{sheet}.cue" for disc in ("gap", "close")
      for sheet in ("plain", "pregap", "remark"))])
def test_the_files_are_there(machine, shelf, path):
    assert machine.run(f"attach V: E:/{path}") == ""
    assert machine.manifest("V:") == shelf[1]


@pytest.mark.parametrize("command, message", [
    ("attach V: E:/lost.cue", "E:/lost.cue: line 2: the file that this line names is not beside"),
    ("attach V: E:/twice.cue", "line 1: the file that this line names"),
    ("attach V: E:/late.cue", "line 5: this INDEX lies beyond the end"),
    ("attach V: E:/notes.txt", "not a disc image"),
    ("attach V: E:/empty.iso", "the file is empty"),
    ("attach V: blank 0", "from 1 to"),
    ("attach D: E:/game.iso", "in use"),
    ("attach game E:/game.iso", "not a drive letter"),
    ("detach E:", "not a virtual drive"),
    ("detach V:", "no such drive")])
def test_a_refusal_names_its_cause(machine, command, message):
    reply = machine.run(command)
    assert reply.startswith("error: ") and message in reply
    assert "V:" not in machine.run("drives")


@pytest.mark.parametrize("folder, gap", [("gap", SESSION_GAP), ("close", 0)])
def test_the_last_song_of_a_cd_extra_is_played_to_its_end(machine, folder, gap):
    end = AUDIO_SECTORS + 10 * 60 * 75
    assert machine.run(f"attach V: E:/{folder}/long.cue") == machine.run("play V:") == ""
    assert ioctl(machine, [0x0F], 11, "0300")[7:11] == struct.pack("<I", red_book(end))
    song, data = machine.run("toc V:").splitlines()[1:3]
    assert song.split() == ["1", "audio", "0", "00:02:00", "10:02:50"]
    assert data.split()[2] == str(end + gap) and data.endswith("last session")


def test_a_pregap_before_the_first_track_is_no_session(machine):
    machine.run("attach V: E:/close/hidden.cue")
    assert machine.run("toc V:").splitlines()[1].split() == [
        "1", "audio", "75", "00:03:00", "00:01:50"]


def test_one_drive_on_another(machine, shelf):
    machine.run("attach V: E:/outer.iso")
    machine.run("attach W: V:/game.iso")
    assert machine.manifest("W:") == shelf[1]
    upper = CdDriver(machine, "W:")
    assert not upper.read(16).status & ERROR  # and now V:'s cache has it
    assert machine.run("detach V:") == ""
    assert upper.read(16).status & ERROR


def test_swapping_the_backing_disc_empties_the_drive(machine, shelf):
    machine.run("attach V: E:/game.iso")
    assert machine.run("cat V:/readme.txt").strip() == "hello"
    machine.insert(shelf[0])
    assert "invalid disk change" in machine.run("crc32 V:/deep/noise.bin")
    assert "ejected or swapped" in machine.run("drives")


def test_detaching_the_current_drive_moves_off_it(machine):
    for command in "attach V: E:/game.iso", "cd V:/deep", "detach V:":
        assert machine.run(command) == ""
    assert machine.prompt.startswith("D:")


def test_detaching_gives_everything_back(machine):
    def cycle():
        for command in ("attach V: E:/case.cue", "read V:", "attach W: blank", "detach V:",
                        "detach W:"):
            assert "error" not in machine.run(command)
        return free_kib(machine)
    first = cycle()
    for _ in range(33):  # more drives than there can be tasks
        last = cycle()
    assert first - last < 32  # the shell's history grows a little


def test_detaching_fails_a_running_job(machine):
    machine.run("attach V: E:/game.iso")
    machine.run("attach W: V:/")
    output = machine.run("read" + " W:" * 300 + " &\rdetach V:\rwait")
    while "[1] failed" not in output and "[1] done" not in output:
        output += machine.wait_for_prompt()
    assert "error: W:" in output
    assert machine.run("attach V: E:/game.iso") == ""
    assert machine.run("cat V:/readme.txt").strip() == "hello"


def test_ctrl_c_leaves_the_drive_usable(machine, shelf):
    machine.run("attach V: E:/")  # larger than the cache
    machine.send("read" + " V:" * 300 + "\r")
    machine.wait_for("\n")
    time.sleep(0.1)
    machine.send("\x03")
    assert "cancelled" in machine.wait_for_prompt()
    machine.run("attach W: V:/game.iso")
    assert machine.manifest("W:") == shelf[1]


@pytest.mark.parametrize("argument, sectors", [("", 333_000), ("1", 1)])
def test_the_size_of_a_blank_disc(machine, argument, sectors):
    assert machine.run(f"attach V: blank {argument}") == ""
    assert track_table(machine) == ({1: 0}, sectors)


def write_long(machine, sector, count, mode, data=b""):
    packet = struct.pack("<BBB15xHIB2x", 27, 0, 0x86, count, sector, mode).hex()
    return re.search(r"status (\w+)", machine.run(f"request V: {packet} {data.hex()}"))[1].upper()


def test_a_blank_disc_mounts_once_an_image_is_written_to_it(machine, tmp_path):
    image = master(tmp_path / "tiny.iso", {"A.TXT": "written"}, "-no-pad").read_bytes()
    machine.run("attach V: blank")
    assert machine.run("ls V:").startswith("error: ")
    for sector in range(len(image) // 2048):
        if data := image[sector * 2048:][:2048].rstrip(b"\0"):
            assert write_long(machine, sector, 1, 1, data) == "0100"
    assert machine.run("cat V:/a.txt").strip() == "written"


def test_a_blank_disc_stops_short_of_the_last_memory(machine, shelf):
    before = free_kib(machine)
    machine.run("attach V: blank")
    assert write_long(machine, 0, 60_000, mode=0) == "810A"
    assert "no memory is left" in machine.run("drives")
    machine.run("attach W: E:/game.iso")
    assert machine.manifest("W:") == shelf[1]
    assert machine.run("detach V:") == machine.run("detach W:") == ""
    assert before - free_kib(machine) < 32


def test_detaching_while_audio_plays(machine):
    for _ in range(2):
        for command in "attach V: E:/gap/plain.cue", "play V:", "detach V:":
            assert "error" not in machine.run(command)


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="PITLAND_DISCS names no folder of discs")
class TestPublicPairs:
    @pytest.mark.parametrize("name, starts, lead_out", [
        ("audiocd", {1: 0, 2: 100, 3: 180}, 240), ("cdda", {1: 0}, 302),
        ("cdda_4_5", {4: 0, 5: 150}, 302), ("p1", {1: 75, 2: 225}, 302), ("isofs-m1", {1: 0}, 302),
        ("mixed", {1: 0, 2: 100, 3: 180}, 240),
        ("svcd", {1: 0, 2: 826, 3: 1051, 4: 1276, 5: 1501}, 1726)])
    def test_track_table(self, machine, name, starts, lead_out):
        assert machine.run(f"attach V: E:/public/{name}.cue") == ""
        assert track_table(machine) == (starts, lead_out)

    @pytest.mark.parametrize("extension", ["cue", "bin"])
    def test_raw_sectors_hold_files(self, machine, extension):
        machine.run(f"attach V: E:/public/isofs-m1.{extension}")
        expected = (PUBLIC / "isofs-m1.expected").read_text().splitlines()
        assert machine.manifest("V:") == sorted(expected)

    def test_a_video_cd_can_be_read_whole(self, machine):
        machine.run("attach V: E:/public/svcd.cue")
        lines = machine.manifest("V:")
        assert "f 65536 15841b05 /SVCD/LOT.SVD" in lines
        assert not [line for line in lines if line.startswith("error")]
        size, crc = next(line for line in lines if "AVSEQ01" in line).split()[1:3]
        stored = public_bin("svcd")[676 * 2336:]
        data = b"".join(stored[i * 2336 + 8:][:2048] for i in range(75))[:int(size)]
        assert crc == f"{zlib.crc32(data):08x}"
