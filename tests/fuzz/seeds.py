"""Writes a fuzzer's first inputs. Usage: seeds.py FUZZER FOLDER"""
import os
import struct
import subprocess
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


def dos_loader(_):
    yield b"\xc3"
    for least, most in (0, 0), (16, 0xFFFF), (0x9000, 0x9000):
        header = struct.pack("<2s15H", b"MZ", 96, 1, 1, 2, least, most, 4, 0, 0, 0, 0, 28, 0, 1, 0)
        yield header + bytes(64)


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


def fat(folder):
    image, source = folder / "scratch.img", folder / "scratch.txt"
    source.write_bytes(b"text " * 300)
    path = {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin", "LC_ALL": "C.UTF-8"}
    for shape, kib in ("-F12 -r32", 64), ("-F16 -r32", 2100), ("-F32 -R8", 33500):
        script = f"""mkfs.fat -C -s1 -f1 -a --invariant -n LABEL {shape} "$0" {kib}
            mmd -i "$0" ::sub "::sub/Second level"
            for name in a.txt "sub/A rather long name, Größe.text" "sub/Second level/B"
            do mcopy -i "$0" "$1" "::$name"; done"""
        subprocess.run(["sh", "-ec", script, image, source], check=True, env=path,
                       capture_output=True)
        yield sparse(image.read_bytes())
        image.unlink()
    source.unlink()


def sparse(image):
    """Each sector that is not all zeros, after its number."""
    sectors = (image[at:at + 512] for at in range(0, 1 << 20, 512))
    return b"".join(struct.pack("<H", number) + sector
                    for number, sector in enumerate(sectors) if any(sector))


if __name__ == "__main__":
    target = Path(sys.argv[2])
    for number, seed in enumerate(globals()[sys.argv[1]](target)):
        (target / f"seed{number}").write_bytes(seed)
