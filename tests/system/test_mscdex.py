"""Every MSCDEX function, on QEMU's drive, Bochs's and the virtual one. Expected bytes are laid out
here from Microsoft's specification, or are those that the disc's builder wrote."""
import random
import re
import struct
import subprocess
import zlib

import pytest

from harness import DISC_POSITION, Drive, Position, master, write_tree
from iso_builder import ASSOCIATED, DATE, HIDDEN, SECTOR, Dir, File, Image

HYOU = b"\x95\x5C"  # a kanji whose second byte is that of a backslash
DATA = random.Random(1).randbytes(40 * SECTOR)
NAME_FIELDS = {False: (702, 739, 776), True: (726, 758)}  # by whether it is High Sierra


class Disc:
    """A primary tree, and a shift-Kanji tree that is really its directory KANJI."""

    def __init__(self, high_sierra, block_size):
        self.high_sierra, self.block_size = high_sierra, block_size
        self.file = File("EVEN.TXT", b"x" * 1234, identifier="EVEN.TXT;7", flags=HIDDEN, zone=-20,
                         attribute_blocks=1, interleave=(2, 3), prefix=b"system")
        self.old = File("EVEN.TXT", b"old", identifier="EVEN.TXT;6")
        self.bare = File("BARE.", DATA)
        self.accented = File("MENU.TXT")
        self.kanji_files = [File(b"\x83\x41.TXT", b"a"), File(b"\x83\x61.TXT", b"di")]
        self.folder = Dir("DOCS", [self.file, self.old])
        kanji = Dir("KANJI", [Dir(HYOU, self.kanji_files)])
        self.image = image = Image(
            [File("BARE.", b"fork", flags=ASSOCIATED), self.bare, Dir(b"CAF\x90", [self.accented]),
             self.folder, kanji],
            high_sierra=high_sierra, block_size=block_size, extra_descriptors=[b"", b""])

        for at, name in zip(NAME_FIELDS[high_sierra], [b"COPY.TXT;1", b"ABOUT.TXT", b"B" * 37]):
            image.patch(16 * SECTOR + at, name)
        shift = 8 if high_sierra else 0
        # Sector 17 is a decoy: the right escapes, but without the flag.
        for flags, start in enumerate([17 * SECTOR, 18 * SECTOR]):
            image.patch(start, self.sectors(16))
            image.patch(start + shift, b"\2").patch(start + shift + 7, bytes([flags]))
            image.patch(start + shift + 88, b"$+:")
        image.patch(start + (180 if high_sierra else 156) + 2, self.record(kanji)[2:18])
        image.patch(start + NAME_FIELDS[high_sierra][0], (HYOU + b".TXT").ljust(32))

    def sectors(self, first, count=1):
        return bytes(self.image.data[first * SECTOR:(first + count) * SECTOR])

    def record(self, entry):
        at = self.image.position.get(entry) or self.image.start_of(entry)
        return bytes(self.image.data[at:at + self.image.data[at]])


DISCS = {"iso": Disc(False, 2048), "sierra": Disc(True, 512)}
POSITIONS = {"iso": DISC_POSITION, "sierra": Position(1, 0)}


class Client:
    def __init__(self, machine, drive, disc=None):
        self.machine, self.drive, self.disc = machine, drive, disc

    def __call__(self, words):
        """The first word of each line of the answer, and the rest of that line."""
        output = self.machine.run(f"mscdex {self.drive} {words}")
        assert "error: " not in output
        return dict(line.partition(" ")[::2] for line in output.splitlines())

    def register(self, words, name):
        return int(self(words)[name].split()[0], 16)

    def buffer(self, words):
        return bytes.fromhex(self(words)["buffer"])

    def error(self, words):
        output = self.machine.run(f"mscdex {self.drive} {words}")
        return int(re.fullmatch(r"error: 15\w\wh: DOS error (\d+): .+\n", output)[1])

    def reads(self, words, data):
        answer = self(words)
        return (bytes.fromhex(answer["buffer"]), answer.get(str(len(data)))) \
            == (data[:64], f"bytes, CRC-32 {zlib.crc32(data):08x}")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mscdex")
    for name, disc in DISCS.items():
        disc.image.write(folder / f"{name}.iso")
    master(folder / "shelf.iso", {
        "Read me first.txt": "hello",
        **{f"{name}.iso": bytes(disc.image.data) for name, disc in DISCS.items()}}, "-R")
    return folder


@pytest.fixture(scope="module", params=["qemu", "bochs", "virtual"])
def rig(request, boot_for_module, folder):
    """A machine, and the letter of each disc in it. D: to G: are its real drives."""
    virtual = request.param == "virtual"
    drives = {place: Drive(folder / f"{name}.iso") for name, place in POSITIONS.items()}
    machine = boot_for_module(emulator="qemu" if virtual else request.param, memory_mib=16,
                              boot=Position(0, 0),
                              drives={**drives, Position(0, 1): Drive(folder / "shelf.iso")})
    letters = {name: machine.letter(place) for name, place in POSITIONS.items()}
    if virtual:
        letters = {"iso": "V:", "sierra": "Z:"}
        for name, letter in letters.items():
            assert "error: " not in machine.run(f"attach {letter} E:/{name}.iso")
    return machine, letters


@pytest.fixture(params=DISCS)
def cd(request, rig):
    machine, letters = rig
    return Client(machine, letters[request.param], DISCS[request.param])


@pytest.fixture
def iso(rig):
    machine, letters = rig
    return Client(machine, letters["iso"], DISCS["iso"])


def test_1100_installation_check(iso):
    assert iso.register("1100", "AL") == 0xFF
    assert iso.register("1100 0xDADA", "stack") == 0xADAD
    assert iso.register("1100 0x1234", "stack") == 0x1234


def test_1500_1501_150D_list_the_same_drives(iso):
    numbers = [3, 4, 5, 6] + ([21, 25] if iso.drive == "V:" else [])
    assert iso.register("1500", "BX") == len(numbers)
    assert iso.register("1500", "CX") == 3
    assert iso.buffer("150D") == bytes(numbers)
    headers = re.findall(r"subunit 0, header at (\w{8})", iso.machine.run("mscdex 1501"))
    assert len(set(headers)) == len(numbers)


def test_1502_1503_1504_file_names(cd):
    assert cd.buffer("1502") == b"COPY.TXT;1".ljust(38, b"\0")
    assert cd.buffer("1503") == b"ABOUT.TXT".ljust(38, b"\0")
    assert cd.buffer("1504") == (b"" if cd.disc.high_sierra else b"B" * 37).ljust(38, b"\0")


def test_1505_vtoc(cd):
    for index, kind in enumerate([1, 0, 0, 0xFF]):
        assert cd.register(f"1505 {index}", "AX") == kind
        assert cd.reads(f"1505 {index}", cd.disc.sectors(16 + index))
    assert cd.register("1505 4", "AX") == 0  # a path table, which on ISO 9660 starts with 01h
    assert cd.error("1505 65535") == 21


def test_1506_1507_debugging(iso):
    for words in ["1506", "150C", "150F /NONE", "1507", "150D"]:
        iso.machine.run(f"mscdex {iso.drive} {words}")
    log = iso.machine.run("log")
    assert re.findall(r"mscdex: (\w+)", log) == ["1506h", "150Ch", "150Fh", "1507h"]
    assert f"drive {ord(iso.drive[0]) - ord('A')}: DOS error 2, no such file" in log


def test_1508_absolute_read(iso):
    assert iso.reads(f"1508 {iso.disc.image.extents[iso.disc.bare][0][0]} 40", DATA)
    assert iso.reads("1508 16 0", b"")
    sectors = len(iso.disc.image.data) // SECTOR
    assert iso.reads(f"1508 {sectors - 1}", iso.disc.sectors(sectors - 1))
    for words in [f"{sectors} 1", f"{sectors - 1} 2", "0xFFFFFFFF 2"]:
        assert iso.error(f"1508 {words}") == 21


def test_1509_150A_are_invalid_functions(iso):
    assert iso.error("1509 16 1") == iso.error("150A") == 1


def test_150B_drive_check(iso):
    other = Client(iso.machine, "C:")
    assert iso.register("150B", "AX") != 0 == other.register("150B", "AX")
    assert iso.register("150B", "BX") == other.register("150B", "BX") == 0xADAD


def test_150C_version(iso):
    for name in ["150C", "150ch", "0x150C", "version"]:
        assert iso.register(name, "BX") == 0x0217


def test_150E_preference_selects_the_kanji_descriptor(cd):
    assert cd.register("150E", "DX") == 0x0100
    for unknown in ["0", "0x0101", "0x0200", "0x0202", "0x0301"]:
        assert cd.error(f"150E {unknown}") == 1
    assert cd.error(r"150F \%95%5C") == 2
    try:
        assert cd.register("150E 0x0201", "DX") == 0x0201
        assert Client(cd.machine, "E:").register("150E", "DX") == 0x0100
        assert cd.buffer("1502") == (HYOU + b".TXT").ljust(38, b"\0")
        # The two names differ as "A" does from "a".
        for name, file in zip(["%83A", "%83a"], cd.disc.kanji_files):
            assert cd.buffer(rf"150F \%95%5C\{name}.txt") == cd.disc.record(file)
        assert cd.error(r"150F \DOCS") == 2
    finally:
        assert cd.register("150E 0x0100", "DX") == 0x0100
    assert cd.buffer("1502").startswith(b"COPY.TXT")


def test_150F_direct_copy(cd):
    disc = cd.disc
    assert cd.register(r"150F \DOCS", "AX") == (0 if disc.high_sierra else 1)
    for path, entry in {
        "\\": disc.image.root, r"\DOCS": disc.folder, r"\docs\even.txt": disc.file,
        r"\DOCS\EVEN.TXT;6": disc.old, r"\BARE": disc.bare, "/BARE.;1": disc.bare,
        r"\CAF%90\MENU.TXT": disc.accented, r"\KANJI\%95%5C\%83a.TXT": disc.kanji_files[1],
    }.items():
        assert cd.buffer(f"150F {path}") == disc.record(entry), path


def test_150F_canonical_copy(cd):
    disc = cd.disc
    expected = struct.pack("<BIHI6sbBBBHB38sHB220s", 1, disc.image.extents[disc.file][0][0],
                           disc.block_size, 1234, DATE, 0 if disc.high_sierra else -20, HIDDEN,
                           2, 3, 1, 8, b"EVEN.TXT", 7, 6, b"system")
    assert len(expected) == 285
    assert cd.buffer(r"150F \DOCS\EVEN.TXT canonical") == expected


def test_150F_errors(iso):
    for path, code in {r"\NONE": 2, r"\DOCS\EVEN.TXT;5": 2, r"\NONE\EVEN.TXT": 3, r"\BARE\X": 3,
                       r"\DOCS\..": 3, r"\DOC%2A": 2, r"\%00": 2, r"\%95": 2}.items():
        assert iso.error(f"150F {path}") == code, path


def test_1510_fills_in_the_subunit_and_passes_the_status_on(iso):
    answer = iso("1510 1a55030000000000000000000000000000000500000000000000 08")
    assert answer["status"] == "0100"
    assert answer["packet"].startswith("1a00030001")
    frames = len(iso.disc.image.data) // SECTOR + 150
    assert bytes.fromhex(answer["buffer"])[:5] == struct.pack("<BI", 8, frames)
    assert "status 8103\n" in iso.machine.run(f"mscdex {iso.drive} 1510 0d007f{'00' * 10}")


def calls_on_the_disc():
    return ["1502", "1503", "1504", "1505", "1508 16", r"150F \X"]


def test_a_wrong_drive_is_error_15(small_machine):
    for words in [*calls_on_the_disc(), "150E", "150E kanji", f"1510 0d000d{'00' * 10}"]:
        assert Client(small_machine, "C:").error(words) == 15, words


def test_no_disc_is_error_21_and_a_new_disc_is_seen_at_once(boot, folder):
    cd = Client(boot(drives={DISC_POSITION: Drive(None)}), "E:")
    for words in calls_on_the_disc():
        assert cd.error(words) == 21, words
    cd("150E kanji")
    for name, words in [("iso", "1508 16"), ("sierra", "1508 16"), ("iso", "1505")]:
        cd.machine.insert(folder / f"{name}.iso")
        assert cd.reads(words, DISCS[name].sectors(16))
        assert cd.buffer("1502").startswith(HYOU)
    cd.machine.insert(folder / "shelf.iso")  # it has no shift-Kanji descriptor
    assert cd(r"150F \SIERRA.ISO")["size:"] == f"{len(DISCS['sierra'].image.data)} bytes"


def test_the_mounted_session_is_the_one_that_is_read(small_machine, tmp_path):
    first = master(tmp_path / "first.iso", {"ONE.TXT": "1"}, "-copyright", "ONE.TXT",
                   tool="genisoimage").read_bytes()
    start = len(first) // SECTOR
    second = subprocess.run(
        ["genisoimage", "-quiet", "-C", f"0,{start}", "-copyright", "TWO.TXT",
         write_tree(tmp_path / "second", {"TWO.TXT": "22"})],
        check=True, capture_output=True).stdout
    (tmp_path / "both.iso").write_bytes(first + second)
    small_machine.insert(tmp_path / "both.iso")
    cd = Client(small_machine, "E:")
    assert cd("1502")["name:"] == "ONE.TXT"
    small_machine.run(f"mount E: session={start}")
    assert cd("1502")["name:"] == "TWO.TXT"
    assert cd(r"150F \TWO.TXT")["size:"] == "2 bytes"
    assert cd.reads("1505", second[16 * SECTOR:17 * SECTOR])


def test_an_attached_directory_has_short_names(small_machine, folder):
    small_machine.insert(folder / "shelf.iso")
    assert "error: " not in small_machine.run("attach V: E:/")
    cd = Client(small_machine, "V:")
    block = int(cd(r"150F \README~1.TXT")["extent:"].split()[1].rstrip(","))
    assert cd.reads(f"1508 {block}", b"hello".ljust(SECTOR, b"\0"))
    small_machine.run("detach V:")
    assert cd.error("1502") == 15


@pytest.mark.parametrize("words, cause", [
    ("1511", "no such function"), ("entry", "usage"), ("vtoc 65536", "65535"),
    ("read 0 65535", "out of memory"), ("entry / sideways", "direct and canonical")])
def test_the_command_names_bad_arguments(small_machine, words, cause):
    assert re.match(f"error: .*{cause}", small_machine.run(f"mscdex {words}"))
