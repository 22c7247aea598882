"""Writes a fuzzer's first inputs. Usage: seeds.py FUZZER FOLDER"""
import struct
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
    yield b'cat <"a b" %1 100%% >>c.bat&'
    yield rb'DEVICE = LH /L:1 "C:\DOS\MSCDEX.EXE" /D:ONE/L:R'
    yield b"[common] ; REM"


def drive_replies(_):
    for command in 0x03, 0x0C, 0x80, 0x82, 0x83, 0x84, 0x85, 0x86, 0x88:
        request = bytes([27, 0, command]).ljust(27, b"\0") + bytes([0x0A, 1, 0, 0])
        yield request + bytes([0, 0, 1, 0, 0, 0, 8, 0]) * 8 + bytes([8, 0] * 4)


def cue(_):
    mixed = """CATALOG 0123456789012\nFILE "one.bin" BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00
        POSTGAP 00:00:02\nTRACK 02 AUDIO\nFLAGS DCP PRE\nISRC AAXXX0000001\nPREGAP 00:02:00
        INDEX 00 00:00:10\nINDEX 01 00:00:20\nINDEX 02 00:00:30\nFILE two.bin MOTOROLA
        TRACK 03 CDG\nINDEX 01 00:00:01\nREM SESSION 02\nTRACK 04 MODE2/2336\nINDEX 01 00:01:00
        """
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be":
        yield mixed.encode(encoding)
    wave = b"RIFF\0\0\0\0WAVEfmt " + struct.pack("<IHHIIHH", 16, 1, 2, 44100, 176400, 4, 16)
    wave += b"data\0\0\1\0samples."
    yield wave
    yield b'FILE "a.wav" WAVE\rTRACK 4 AUDIO\rINDEX 1 0:0:0\r\x1a' + wave
    yield (b"FILE one.bin BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0\nTRACK 2 MODE1/2048\nINDEX 1 0:1:0\n"
           b"\x1a" + b"\1CD001".ljust(256, b"\0"))


if __name__ == "__main__":
    target = Path(sys.argv[2])
    for number, seed in enumerate(globals()[sys.argv[1]](target)):
        (target / f"seed{number}").write_bytes(seed)
