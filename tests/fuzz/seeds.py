"""Writes a fuzzer's first inputs. Usage: seeds.py FUZZER FOLDER"""
import sys
import zlib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "system"))

MAX_SEED_SIZE = 64 << 10


def iso9660(folder):
    from iso_samples import BAD, SOUND
    for make in (SOUND | BAD).values():
        scratch = folder / "scratch.iso"
        make().image.write(scratch)
        if scratch.stat().st_size <= MAX_SEED_SIZE + 16 * 2048:
            yield scratch.read_bytes()[16 * 2048:]
        scratch.unlink()


def inflate(_):
    for level in 0, 1, 9:
        for data in b"", b"abc" * 50, Path(__file__).read_bytes():
            yield zlib.compress(data, level)


def text(_):
    yield b'cat "a b" c*.[a-z] &\r\x1b[A\x1b[D\x7f\x17\x15\r'
    yield "\x1b[1;31mGrüße 日本語\x1b[2J\x1b[5;5H\t\r\n".encode()
    yield "表ソ".encode("shift_jis")


def drive_replies(_):
    for command in 0x03, 0x0C, 0x80, 0x82, 0x83, 0x84, 0x85, 0x86, 0x88:
        request = bytes([27, 0, command]).ljust(27, b"\0") + bytes([0x0A, 1, 0, 0])
        yield request + bytes([0, 0, 1, 0, 0, 0, 8, 0]) * 8 + bytes([8, 0] * 4)


if __name__ == "__main__":
    target = Path(sys.argv[2])
    for number, seed in enumerate(globals()[sys.argv[1]](target)):
        (target / f"seed{number}").write_bytes(seed)
