"""The same programs run on Pitland and on DOSBox, and their output is compared byte for byte.

They ask only where DOSBox follows Microsoft's texts. Where it does not, the texts are asserted:
by BY_THE_BOOK here, and in test_dos_devices.py and test_dos_files.py.
"""
import os
import random
import subprocess

import pytest

from harness import master, write_tree
from harness.dos import com
from test_copy import Disk, quietly, tool

DATA = random.Random(1).randbytes(40 * 2048 + 5)
AUDIO = random.Random(2).randbytes(12 * 75 * 2352)
TEXT = "".join(f"line {number}\r\n" for number in range(1000))
DISC = {"DATA.BIN": DATA, "DOCS/LINES.TXT": TEXT, "DOCS/EMPTY": "", "DOCS/MORE/A.B": "c"}
SHEET = """FILE "T.ISO" BINARY
  TRACK 01 MODE1/2048
    INDEX 01 00:00:00
FILE "T.BIN" BINARY
  TRACK 02 AUDIO
    INDEX 01 00:00:00
  TRACK 03 AUDIO
    INDEX 00 00:03:00
    INDEX 01 00:04:10
"""
# E: is QEMU's drive, F: the same image in the virtual drive, and G: the sheet.
CONFIGURATION = """[sdl]
output=surface
[cpu]
cycles=fixed 50000
[midi]
mpu401=none
mididevice=none
[serial]
serial1=disabled
serial2=disabled
[ipx]
ipx=false
[autoexec]
mount c c
imgmount e c/T.ISO -t iso
imgmount f c/T.ISO -t iso
imgmount g c/T.CUE -t iso
c:
"""

# A probe's argument is its drive.
PRELUDE = r"""
%macro dump 2                   ; an address and a length, as they are
    pusha
    mov bx, 1
    mov cx, %2
    mov dx, %1
    dos 40h
    popa
%endmacro
%macro mscdex 1
    movzx cx, byte [drive]
    mov ax, %1
    int 2Fh
%endmacro
%macro send 1                   ; a command; shows its status
    mov byte [packet + 2], %1
    mov bx, packet
    mscdex 1510h
    hex [packet + 3]
%endmacro
%macro ask 1-2 0                ; an IOCTL input, and its first argument
    mov word [block], %1 | %2 << 8
    mov word [packet + 14], block
    mov [packet + 16], ds
    mov word [packet + 18], 16
    send 3
%endmacro
%macro read 3                   ; addressing, raw, count; from EAX
    mov [packet + 20], eax
    mov byte [packet + 13], %1
    mov byte [packet + 24], %2
    mov word [packet + 14], block
    mov [packet + 16], ds
    mov word [packet + 18], %3
    send 80h
    dump block, %3 * (2048 + 304 * %2) + 2
%endmacro
%macro text 2                   ; points a register at a string
    call %%after
    db %2, 0
%%after:
    pop %1
%endmacro
%macro try 1-*                  ; a DOS call; shows the error, or else the other arguments
    dos %1
    carry
    jnc %%fine
    hex ax
    jmp %%done
%%fine:
%rep %0 - 1
%rotate 1
    hex %1
%endrep
%%done:
    newline
%endmacro
%macro on 2+                    ; the same, on a path
    text dx, %1
    try %2
%endmacro
%macro seek 2                   ; whence, offset
    mov cx, (%2 >> 16) & 0FFFFh
    mov dx, %2 & 0FFFFh
    try 4200h + %1, dx, ax
%endmacro
%macro take 1                   ; reads from the handle in BX
    mov cx, %1
    mov dx, block
    try 3Fh, ax
    dump block, ax
%endmacro
    mov al, [82h]
    sub al, 'A'
    mov [drive], al
"""
SELECT = "mov dl, [drive]\ndos 0Eh\n"
VARIABLES = "drive: db 0\npacket: db 27\ntimes 31 db 0\nblock: times 24000 db '?'"

ON_EVERY_DISC = {
    "CHECK": """
        mscdex 150Bh
        cmp ax, 1
        carry
        hex bx
        mov byte [drive], 2
        mscdex 150Bh
        hex ax, bx
        mscdex 150Ch
        hex bx
        mscdex 1100h
        hex ax""",
    "VTOC": """
    %assign index 0
    %rep 2
        mov bx, block
        mov dx, index
        mscdex 1505h
        carry
        dump block, 2050
    %assign index index + 1
    %endrep""",
    "ENTRY": r"""
    %macro entry 1
        text bx, %1
        mov si, ds
        mov di, block
        mscdex 150Fh
        carry
        hex ax
        movzx bp, byte [block]
        dump block, bp
    %endmacro
        entry "\DATA.BIN"
        entry "\DOCS"
        entry "\DOCS\MORE\A.B"
        text bx, "\NOTHING"
        mscdex 150Fh
        carry
        hex ax""",
    "SECTORS": r"""
        mov eax, 16
        read 0, 0, 2
        mov eax, 0210h
        read 1, 0, 1
        text bx, "\DATA.BIN"
        mov si, ds
        mov di, block
        mscdex 150Fh
        mov di, [block + 2]
        xor si, si
        mov dx, 11
        mov bx, block
        mscdex 1508h
        carry
        dump block, 11 * 2048 + 2""",
    "TOC": """
        ask 8
        dump block, 6
        ask 0Ah
        dump block, 8
        mov dl, [block + 2]
    track:
        mov [block + 1], dl
        mov byte [block], 0Bh
        send 3
        and byte [block + 6], 0F0h      ; DOSBox leaves out the ADR
        dump block, 8
        dec dl
        jnz track""",
    "FILES": SELECT + r"""
        on "DATA.BIN", 3D00h, ax
        mov bx, ax
        take 3000
        seek 0, 70000
        take 100
        seek 1, -4097
        take 4096
        seek 2, -3
        take 100
        take 100
        try 3Eh
        on "DOCS", 3Bh
        mov si, block
        mov dl, 0
        try 47h, [block], [block + 2]
        on "..\DOCS\.\MORE\A.B", 3D00h, ax
        on "NOTHING", 3D00h
        on "NO\THING", 3D00h
        on "NOTHING", 3Bh""",
    "FIND": SELECT + r"""
        mov dx, block
        dos 1Ah
    %macro list 2
        text dx, %1
        mov cx, %2
        dos 4Eh
        call show
    %endmacro
        list "\DOCS\*.*", 10h
        list "\DOCS\*.*", 0
        list "\DOCS\*", 0
        list "\D???.B*", 0
        list "\NOTHING", 0
        exit
    show:
        jc .end
        and byte [block + 21], 10h
        movzx ax, byte [block + 21]
        hex ax
        jnz .name
        hex [block + 22], [block + 24], [block + 26], [block + 28]
    .name:
        mov si, block + 30
    .letter:
        lodsb
        putc al
        test al, al
        jnz .letter
        dos 4Fh
        jmp show
    .end:
        hex ax
        ret""",
}
ON_THE_SHEET = {
    "RAW": """
        ask 0Bh, 3
        mov eax, [block + 2]
        read 1, 1, 3""",
    # Play starts on a whole second, so the Q channel's second does not depend on the timing.
    "PLAY": """
        ask 0Bh, 3
        mov eax, [block + 2]
        mov al, 0
        inc ah
        mov byte [packet + 13], 1
        mov [packet + 14], eax
        mov dword [packet + 18], 6 * 75
        send 84h
        ask 0Ch
        dump block + 8, 2
        send 85h
        ask 0Fh
        dump block + 1, 1
        send 88h
        ask 0Fh
        dump block + 1, 1
        send 85h
        send 85h
        ask 0Fh
        dump block + 1, 1""",
}
ON_THE_DISK = {
    "HANDLES": r"""
        xor cx, cx
        on "ONE.TMP", 3Ch, ax
        mov bx, ax
        mov cx, 10
        on "0123456789", 40h, ax
        try 45h, ax
        mov si, ax
        seek 0, 4
        xchg bx, si
        take 2
        seek 2, 0
        try 3Eh
        try 3Eh
        mov bx, si
        mov cx, 9
        try 46h
        mov bx, 9
        seek 0, 1
        take 99
        try 3Eh
        mov bx, si
        try 3Eh
        on "ONE.TMP", 3D00h, ax
        mov bx, ax
        mov cx, 1
        try 40h
        try 3Eh
        mov bx, 99
        try 3Fh""",
    "PATHS": r"""
        on "SUB", 39h
        on "SUB", 39h
        on "NO\SUB", 39h
        xor cx, cx
        on "SUB\A", 5Bh, ax
        mov bx, ax
        try 3Eh
        text di, "SUB\B"
        on "SUB\A", 56h
        on "SUB\A", 41h
        on "SUB\B", 4300h, cx
        on "SUB", 3Ah
        text si, "sub\..\sub/b"
        mov di, block
        try 60h
        dump block, 10
        on "SUB\B", 41h
        on "SUB", 3Ah
        on "SUB", 3Bh
        xor bx, bx
        dos 59h
        hex ax""",
    # Addresses differ, so only distances are shown.
    "MEMORY": """
        mov bx, 1000h
        try 4Ah
        mov bx, 100h
        try 48h
        mov si, ax
        mov bx, 20h
        try 48h
        sub ax, si
        hex ax
        mov es, si
        mov bx, 101h
        try 4Ah
        hex bx
        try 49h
        mov bx, 80h
        try 48h
        sub ax, si
        hex ax
        dec si
        mov es, si
        putc [es:0]
        hex [es:3]
        try 5800h, ax""",
    "EXEC": """
        mov bx, 1000h
        try 4Ah
        mov [arguments + 4], ds
        mov bx, arguments
        on "NOTHING.COM", 4B00h
        on "CHILD.COM", 4B00h
        dos 4Dh
        hex ax
        exit
    arguments: dw 0, tail, 0, 0, 0, 0, 0
    tail: db 6, " a b,c", 13""",
}
CHILD = """
    dump 80h, 8
    mov es, [16h]
    cmp word [es:0], 20CDh
    carry
    exit 42"""

# For the sheet, whose third track starts at 00:09:15 and plays for the 100 frames up to 00:10:40.
PLAY_TRACK_3 = """
    mov byte [packet + 13], 1
    mov dword [packet + 14], 090Fh
    mov dword [packet + 18], 100
    send 84h
"""
READ_ONE = """
    mov byte [packet + 13], 0
    mov word [packet + 14], block
    mov [packet + 16], ds
    mov word [packet + 18], 1
    mov dword [packet + 20], {}
    mov byte [packet + 24], 0
    send {}
    dump block, 1
"""
STOP = "send 85h\nsend 85h\n"
BY_THE_BOOK = {
    "PASTEND": (READ_ONE.format(99999, "80h"), b"8108 ?"),
    "PREFETCH": (READ_ONE.format(16, "82h"), b"0100 ?"),
    "WRITE": (READ_ONE.format(16, "86h"), b"8103 ?"),
    "UNKNOWN": ("ask 77h\nsend 77h", b"8103 8103 "),
    "UNLOCKED": ("ask 6\nand byte [block + 1], 3\ndump block + 1, 1", b"0100 \2"),
    "SIZE": ("ask 7, 1\ndump block, 5", b"0100 \7\1\x30\x09?"),
    "CONTROL": ("ask 0Bh, 1\ndump block + 6, 1", b"0100 \x41"),
    "NOUPC": ("ask 0Eh", b"8108 "),
    "RESUME": (STOP + "send 88h", b"0100 0100 810C "),
    "BUSY": (PLAY_TRACK_3 + READ_ONE.format(16, "80h") + STOP, b"0300 8302 ?0100 0100 "),
    "Q": (PLAY_TRACK_3 + "ask 0Ch\ndump block + 1, 5\n" + STOP,
          b"0300 0300 \1\3\1\0\0" + b"0100 0100 "),
    "STATUS": (PLAY_TRACK_3 + "ask 0Fh\ndump block + 1, 10\n" + STOP,
               b"0300 0300 \0\0\x0F\x09\0\0\x28\x0A\0\0" + b"0100 0100 "),
    "CANON": (r"""
        text bx, "\DATA.BIN"
        mov si, ds
        mov di, block
        movzx cx, byte [drive]
        mov ch, 1
        mov ax, 150Fh
        int 2Fh
        dump block + 17h, 10
        hex [block + 3Eh]""", b"\x08DATA.BIN\0" + b"0001 "),
}

C_PROGRAM = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Copies a file of the disc to C: through stdio, and reads parts of the copy back. */
int main(int argc, char **argv)
{
    char path[32], line[32];
    FILE *from, *to;
    long size = 0;
    unsigned sum = 0;
    int c;

    sprintf(path, "%s\\DATA.BIN", argv[1]);
    from = fopen(path, "rb");
    sprintf(path, "COPY.%c", argv[1][0]);
    to = fopen(path, "wb");
    if (argc != 2 || !from || !to)
        return 1;
    for (; (c = getc(from)) != EOF; size++) {
        sum += c;
        putc(c, to);
    }
    fclose(to);
    printf("%ld bytes, sum %u\n", size, sum);

    from = fopen(path, "rb");
    fseek(from, 70000L, SEEK_SET);
    printf("byte %d\n", getc(from));

    sprintf(path, "%s\\DOCS\\LINES.TXT", argv[1]);
    from = fopen(path, "r");
    for (c = 0; fgets(line, sizeof line, from); c++)
        ;
    printf("%d lines, %s\n", c, fopen("NOTHING", "r") ? "found" : "not found");
    return 0;
}
"""

RUNS = [(name, drive) for names, drives in [([*ON_EVERY_DISC, "STDIO"], "EFG"),
                                            (ON_THE_SHEET, "G"), (ON_THE_DISK, "C")]
        for name in names for drive in drives]
COMMANDS = [f"{name}.COM {drive}: > {name}.{drive}" for name, drive in RUNS]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Its `c` is what both start with as C:."""
    folder = tmp_path_factory.mktemp("dosbox")
    sources = {**ON_EVERY_DISC, **ON_THE_SHEET, **ON_THE_DISK, "CHILD": CHILD,
               **{name: code for name, (code, _) in BY_THE_BOOK.items()}}
    write_tree(folder / "c", {
        **{f"{name}.COM": com(PRELUDE + code, VARIABLES) for name, code in sources.items()},
        "T.ISO": master(folder / "t.iso", DISC).read_bytes(), "T.BIN": AUDIO, "T.CUE": SHEET})
    (folder / "stdio.c").write_text(C_PROGRAM)
    tool("bcc", "-ansi", "-Md", "-o", folder / "c/STDIO.COM", folder / "stdio.c")
    return folder


@pytest.fixture(scope="module")
def ours(boot_for_module, folder):
    disk = Disk(folder)
    tool("mcopy", "-i", disk.image, *(folder / "c").iterdir(), "::")
    machine = disk.boot(boot_for_module, folder / "t.iso")
    quietly(machine, "C:", "attach F: T.ISO", "attach G: T.CUE", *COMMANDS,
            *(f"{name}.COM G: > {name}.G" for name in BY_THE_BOOK))
    return disk.files()


@pytest.fixture(scope="module")
def theirs(folder, ours):
    """It waits for `ours`, which must copy `c` before DOSBox writes to it."""
    (folder / "dosbox.conf").write_text(CONFIGURATION + "\nc:\n".join([*COMMANDS, "exit\n"]))
    subprocess.run(["dosbox", "-conf", "dosbox.conf"], cwd=folder, check=True, timeout=120,
                   stdin=subprocess.DEVNULL, capture_output=True,
                   env={"PATH": os.environ["PATH"], "HOME": str(folder),
                        "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"})
    return {path.name: path.read_bytes() for path in (folder / "c").iterdir() if path.is_file()}


@pytest.mark.parametrize("name, drive", RUNS)
def test_same_output(ours, theirs, name, drive):
    assert ours[f"{name}.{drive}"] == theirs[f"{name}.{drive}"] != b""


@pytest.mark.parametrize("name", BY_THE_BOOK)
def test_where_dosbox_differs_from_microsoft(ours, name):
    assert ours[f"{name}.G"] == BY_THE_BOOK[name][1]


@pytest.mark.parametrize("drive", "EFG")
def test_we_have_read_what_is_on_the_disc(ours, drive):
    assert DATA[:11 * 2048] in ours[f"SECTORS.{drive}"]
    assert ours[f"COPY.{drive}"] == DATA
    assert ours[f"STDIO.{drive}"].decode().splitlines() == [
        f"{len(DATA)} bytes, sum {sum(DATA) % 65536}", f"byte {DATA[70000]}",
        "1000 lines, not found"]


def test_we_have_read_the_audio(ours):
    assert AUDIO[(4 * 75 + 10) * 2352:][:3 * 2352] in ours["RAW.G"]
