"""Block devices, through `request`, `hexdump` and `drives`, judged by the image's bytes."""
import random
import re
import struct
import subprocess
import zlib

import pytest

from harness import BOOT_POSITION, DISK_POSITION, EMULATORS, Drive, Position
from harness.requests import BUSY, DONE, failed, packet, parse_reply

SECTOR = 512
INPUT, OUTPUT, VERIFY = 0x04, 0x08, 0x09
LBA28_END = 1 << 28


class Image:
    def __init__(self, path, sectors):
        self.path = path
        with open(path, "wb") as file:
            file.truncate((sectors + 1) * SECTOR)
        self.drives = {DISK_POSITION: Drive(path, hard_disk=True)}

    def put(self, sector, data):
        with open(self.path, "r+b") as file:
            file.seek(sector * SECTOR)
            file.write(data)

    def get(self, sector, count=1):
        with open(self.path, "rb") as file:
            file.seek(sector * SECTOR)
            return file.read(count * SECTOR)

    def table(self, sector, *entries):
        """Each entry is (type, first sector, count)."""
        packed = b"".join(struct.pack("<4xB3xII", *entry) for entry in entries)
        self.put(sector, bytes(446) + packed.ljust(64, b"\0") + b"\x55\xaa")

    def format(self, first, count, label, *options):
        volume = self.path.with_suffix(".volume")
        volume.unlink(missing_ok=True)
        subprocess.run(["/usr/sbin/mkfs.fat", "-C", "-n", label, "-i", "1234ABCD", *options, volume,
                        str(count // 2)], check=True, capture_output=True)
        self.put(first, volume.read_bytes().rstrip(b"\0"))


def send(machine, letter, request, buffer=b""):
    return parse_reply(machine.run(f"request {letter} {request.hex()} {buffer.hex()}"))


def transfer(machine, letter, command, start, count, data=b""):
    body = struct.pack("<BIHHII", 0xF8, 0xDEADBEEF, count, min(start, 0xFFFF), 0, start)
    return send(machine, letter, packet(command, body), data)


def generic(machine, letter, function, block=b"", command=0x13):
    return send(machine, letter, packet(command, struct.pack("<BBII", 8, function, 0, 1)), block)


def dumped(machine, letter, first, count=1):
    rows = machine.run(f"hexdump {letter} {first} {count}").splitlines()
    return b"".join(bytes.fromhex(row[9:58]) for row in rows)


def labels(machine):
    return dict(re.findall(r'^([A-Z]):.*\n +"(.*?)", FAT', machine.run("drives"), re.MULTILINE))


@pytest.mark.parametrize("mode", ["dma", "pio"])
@pytest.mark.parametrize("emulator", EMULATORS)
def test_sectors_land_where_they_should_on_both_sides_of_128_gib(boot, tmp_path, emulator, mode):
    size, starts = 80_000, {"C:": 63, "E:": LBA28_END - 70_000, "F:": LBA28_END + 1_000_000}
    image = Image(tmp_path / "disk.img", starts["F:"] + size)
    image.table(0, *[(0x0E, first, size) for first in starts.values()])
    noise = random.Random(1).randbytes(300 * SECTOR)
    for first in starts.values():
        image.format(first, size, "DATA")
        image.put(first + 69_900, noise)
    machine = boot(emulator=emulator, drives=image.drives, memory_mib=16)
    assert machine.run(f"mode C: {mode}").split(", ")[-2] == mode.upper()
    for letter, first in starts.items():
        assert dumped(machine, letter, 69_999, 2) == noise[99 * SECTOR:101 * SECTOR]
        for command, count in (OUTPUT, 1), (OUTPUT, 37), (VERIFY, 256):
            mark = f"{letter}{count}".encode()
            reply = transfer(machine, letter, command, 69_900, count, mark)
            assert (reply.status, reply.count) == (DONE, count)
            expected = mark.ljust(count * SECTOR, b"\0") + noise[count * SECTOR:]
            assert image.get(first + 69_900, 300) == expected
            assert transfer(machine, letter, INPUT, 69_900, count).buffer == expected[:64]
        assert dumped(machine, letter, 69_999) == bytes(SECTOR)  # not what was buffered
        reply = transfer(machine, letter, OUTPUT, size - 1, 2, b"out")
        assert (reply.status, reply.count) == (failed(0x08), 0)
        assert not any(image.get(first + size - 1, 2))


@pytest.mark.parametrize("mode", ["dma", "pio"])
@pytest.mark.parametrize("emulator", EMULATORS)
def test_a_file_is_copied_on_a_disk_that_shares_the_cds_channel(boot, tmp_path, emulator, mode):
    image = Image(tmp_path / "disk.img", 20_000)
    image.format(0, 20_000, "BARE")
    content = random.Random(2).randbytes(2_500_001)
    (tmp_path / "A.BIN").write_bytes(content)
    subprocess.run(["mcopy", "-i", image.path, tmp_path / "A.BIN", "::"], check=True)
    machine = boot(emulator=emulator, drives={
        Position(BOOT_POSITION.channel, 1): Drive(image.path, hard_disk=True)})
    machine.run(f"mode C: {mode}")
    assert machine.run("crc32 C:/A.BIN").startswith(f"{zlib.crc32(content):08x}")
    assert machine.run("copy D:/README.TXT C:/").count("error") == 0
    assert machine.run("copy C:/A.BIN C:/B.BIN").count("error") == 0
    assert subprocess.check_output(["mtype", "-i", image.path, "::B.BIN"]) == content
    subprocess.run(["/usr/sbin/fsck.fat", "-n", image.path], check=True)


def test_a_ram_disk_takes_the_next_letter_and_holds_files(boot):
    machine = boot(memory_mib=16)
    assert re.match("error: .*not enough memory", machine.run("device RAMDISK 15M"))
    for size in "360", "3M":
        assert "error" not in machine.run(f"device RAMDISK {size}")
    assert labels(machine) == {"C": "RAMDISK", "E": "RAMDISK"}
    machine.run("copy D:/README.TXT C:/")
    machine.run("copy C:/README.TXT E:/")
    assert machine.run("cat E:/README.TXT") == machine.run("cat D:/README.TXT")


def test_each_command_code_gets_its_answer(boot, tmp_path):
    image = Image(tmp_path / "disk.img", 20_000)
    image.format(0, 20_000, "CODES")
    machine = boot(drives=image.drives)
    answers = dict.fromkeys([0, 1, 2, 4, 8, 9, 0x0D, 0x0E, 0x15, 0x17, 0x18], DONE)
    answers[0x0F] = DONE | BUSY
    for code in [*range(0x1B), *range(0x80, 0x89)]:
        reply = send(machine, "C:", packet(code, bytes(17)))
        assert reply.status == answers.get(code, failed(0x03)), hex(code)

    assert send(machine, "C:", packet(1, b"\xf8" + bytes(5))).packet[0x0E] == 1
    parameters = generic(machine, "C:", 0x60).buffer
    assert parameters[1:4] == b"\x05\x01\x00" and parameters[7:32] == image.get(0)[11:36]
    assert generic(machine, "C:", 0x66).buffer[2:25] == b"\xcd\xab\x34\x12CODES      FAT16   "
    assert generic(machine, "C:", 0x46, b"\0\0abcdCODES      FAT16   ").status == DONE
    assert image.get(0)[39:43] == b"abcd"
    assert generic(machine, "C:", 0x60, command=0x19).status == DONE
    assert generic(machine, "C:", 0x42, command=0x19).status == failed(0x03)
    too_many = packet(INPUT, struct.pack("<BIHH", 0, 0, 257, 0))
    assert re.match("error: .*128 KiB", machine.run(f"request C: {too_many.hex()}"))


def test_letters_go_round_the_cd_drives_primaries_first(boot, tmp_path):
    image = Image(tmp_path / "disk.img", 50_000)
    image.table(0, (0x83, 100, 900), (0x05, 10_000, 20_000), (0x01, 1000, 4000), (6, 30_000, 8000))
    image.table(10_000, (0x01, 63, 4000), (0x05, 5000, 5000))
    image.table(15_000, (0x01, 63, 4000), (0x05, 0, 5000))  # and round again
    for first, label in (1000, "THREE"), (10_063, "FIVE"), (15_063, "SIX"):
        image.format(first, 4000, label)
    image.format(30_000, 8000, "FOUR", "-S", "4096")
    machine = boot(drives=image.drives)
    assert labels(machine) == {"C": "THREE", "E": "FOUR", "F": "FIVE", "G": "SIX"}
    assert "has a loop" in machine.banner
    assert transfer(machine, "E:", OUTPUT, 900, 1, b"long").status == DONE
    assert image.get(30_000 + 900 * 8).startswith(b"long")


def test_what_is_not_recognised_is_named_and_never_written(boot, tmp_path):
    images = {cause: Image(tmp_path / f"{index}.img", 2000)
              for index, cause in enumerate(["GPT", "blank", "not recognised", "8192 bytes"])}
    images["GPT"].table(0, (0xEE, 1, 0xFFFFFFFF))
    images["not recognised"].put(0, random.Random(3).randbytes(SECTOR))
    images["8192 bytes"].format(0, 2000, "LARGE", "-S", "8192")
    before = [image.path.read_bytes() for image in images.values()]
    places = [Position(0, 0), Position(0, 1), Position(1, 1), Position(2, 0)]
    machine = boot(drives={place: Drive(image.path, hard_disk=True)
                           for place, image in zip(places, images.values())})
    for letter, (cause, image) in zip(["C:", "E:", "F:", "G:"], images.items()):
        assert re.match(f"error: .*{cause}", machine.run(f"ls {letter}"))
        assert transfer(machine, letter, OUTPUT, 5, 1, b"x").status == failed(0x07)
        assert dumped(machine, letter, 0) == image.get(0)
    assert before == [image.path.read_bytes() for image in images.values()]
