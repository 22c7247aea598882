"""INT 21h's console, handle, directory, FCB and IOCTL calls.

The expected registers are those that the MS-DOS Programmer's Reference gives, and what ends up on
the disk is judged by mtools and fsck.fat.
"""
import os
import struct

import pytest

from harness import master, write_tree
from harness.dos import com
from test_copy import Disk, tool

SCRIPTS = {}
DATE, TIME = (1995 - 1980) << 9 | 8 << 5 | 24, 9 << 11 | 30 << 5 | 5
STAMP = 809256610  # the same in UTC
DIGITS = b"0123456789"
MANY = 3000
DISC = {"readme.txt": DIGITS, "Long directory/A long name.html": b"long", "twin": b"lower",
        "TWIN": b"upper", "aux.c": b"source", "café.txt": b"accent",
        "deep/" + "eighteen/" * 8 + "end": b"end"}


class Script:
    """A program that makes calls and prints their results, and the lines that it should print."""

    def __init__(self):
        self.code, self.data, self.lines = [], ["buffer: times 256 db 0"], []

    def bytes(self, contents):
        label = f"data{len(self.data)}"
        self.data.append(f"{label}: db {','.join(map(str, contents + bytes(1)))}")
        return label

    def call(self, ax, error=None, out=None, **registers):
        """`error` is the code that comes with the carry flag. Without one, the flag must be clear,
        unless the function leaves it alone. A register's value may be bytes to point at."""
        out = {"ax": error} if error else out or {}
        for name, value in registers.items():
            pointer = self.bytes(value) if isinstance(value, bytes) else value
            self.code.append(f"mov {name}, {pointer}")
        has_carry = ax >= 0x3900 and ax >> 8 not in (0x59, 0x71, 0xE3)
        self.code += ["clc" if error else "stc", f"mov ax, {ax}", "int 21h",
                      f'puts "{ax:04X}: "', "carry" * has_carry]
        for name in out:
            self.code += [f"movzx bp, {name}" if name[1] in "lh" else f"mov bp, {name}", "hex bp"]
        self.code.append("newline")
        self.lines.append(f"{ax:04X}: " + ("C " if error else "- ") * has_carry +
                          "".join(f"{value:04X} " for value in out.values()))

    def holds(self, contents, at="buffer"):
        for offset in range(len(contents)):
            self.code += [f"movzx bp, byte [{at} + {offset}]", "hex bp"]
        self.code.append("newline")
        self.lines.append("".join(f"{byte:04X} " for byte in contents))

    def reads(self, handle, contents, count=99):
        self.call(0x3F00, bx=handle, cx=count, dx="buffer", out={"ax": len(contents)})
        if contents:
            self.holds(contents)

    def writes(self, handle, contents):
        self.call(0x4000, bx=handle, cx=len(contents), dx=contents, out={"ax": len(contents)})

    def file_is(self, path, contents):
        self.call(0x3D00, dx=path, out={"ax": 5})
        self.reads(5, contents)
        self.call(0x3E00, bx=5)

    def finds(self, pattern, attributes, *names):
        self.call(0x1A00, dx="buffer")
        for index, name in enumerate([*names, None]):
            self.call(0x4F00 if index else 0x4E00, None if name else 18, dx=pattern, cx=attributes)
            if name:
                self.holds(name + b"\0", "buffer + 30")

    def fcb(self, name, drive=3):
        return self.bytes(bytes([drive]) + name.ljust(36, b"\0"))


def script(command="E:/{}", **files):
    """Registers a function that fills in a Script. `files` are what C: must hold afterwards."""
    def register(function):
        SCRIPTS[function.__name__] = function, command, files
    return register


@script(ONE=b"01ab4", GAP=b"\0\0\0x")
def handles(s):
    s.call(0x3C00, cx=0, dx=b"c:\\one", out={"ax": 5})
    s.writes(5, DIGITS)
    s.call(0x4500, bx=5, out={"ax": 6})
    s.call(0x4202, bx=5, cx=-1, dx=-8, out={"dx": 0, "ax": 2})
    s.writes(6, b"ab")
    s.reads(5, b"4", 1)
    s.writes(6, b"")
    s.call(0x4203, 1, bx=5)
    s.call(0x5701, bx=5, cx=TIME, dx=DATE)
    s.call(0x3E00, bx=5)
    s.call(0x3E00, 6, bx=5)
    s.call(0x3E00, bx=6)
    s.call(0x3D00, dx=b"C:ONE", out={"ax": 5})
    s.call(0x5700, bx=5, out={"cx": TIME, "dx": DATE})
    s.call(0x4000, 5, bx=5, cx=1)
    s.call(0x4400, bx=5, out={"dx": 0x42})
    s.call(0x5C00, 1, bx=5)
    s.call(0x3F00, 6, bx=0xFFFF)
    s.call(0x3D03, 12, dx=b"C:ONE")
    s.call(0x5B00, 80, cx=0, dx=b"C:ONE")
    s.call(0x5900, bx=0, out={"ax": 80, "bx": 0x0C03, "ch": 2})
    s.call(0x6C00, 2, bx=2, cx=0, dx=0x01, si=b"C:GAP")
    s.call(0x6C00, bx=2, cx=0, dx=0x11, si=b"C:GAP", out={"ax": 6, "cx": 2})
    s.call(0x6C00, bx=2, cx=0, dx=0x12, si=b"C:GAP", out={"ax": 7, "cx": 3})
    s.call(0x4200, bx=7, cx=0, dx=3)
    s.writes(7, b"x")  # and it is never closed


@script(CAUGHT=b"!")
def temporary_files_and_redirection(s):
    name = s.bytes(b"C:\\" + bytes(13))
    s.call(0x5A00, cx=0, dx=name, out={"ax": 5})
    s.call(0x4600, bx=5, cx=4)
    s.call(0x3E00, bx=5)
    s.call(0x0500, dl=ord("!"))
    s.call(0x6800, bx=4)
    s.file_is(name, b"!")
    s.call(0x4600, 6, bx=4, cx=20)
    s.call(0x3E00, bx=4)
    s.call(0x5600, dx=name, di=b"C:CAUGHT")


@script()
def inheritance(s):
    s.call(0x4A00, bx=0x1000)
    s.call(0x3D00, dx=b"E:README.TXT", out={"ax": 5})
    s.call(0x3D80, dx=b"E:README.TXT", out={"ax": 6})
    s.call(0x4B00, dx=b"E:CHILD.COM", bx=bytes(14))
    s.reads(5, DIGITS[3:])
    s.reads(6, DIGITS)


@script()
def limits(s):
    for handle in range(5, 20):
        s.call(0x3D00, dx=b"NUL", out={"ax": handle})
    s.call(0x3C00, 4, cx=0, dx=b"C:NEVER")
    s.call(0x4300, 2, dx=b"C:NEVER")
    s.call(0x4A00, bx=0x1000)
    s.call(0x6700, bx=30)
    s.call(0x3D00, dx=b"E:README.TXT", out={"ax": 20})
    s.call(0x3D00, 3, dx=b"A" * 400)
    s.call(0x1A00, dx=b"\xfe" * 43)
    s.call(0x4F00, 18)
    s.call(0x1400, dx=b"\xfe" * 37, out={"al": 1})
    s.call(0x7160, out={"ax": 0x7100})


@script(**{"MOVED.TXT": b"", "CAFÉ": b""})
def directories(s):
    s.call(0x0E00, dl=2)
    s.call(0x0E00, dl=20)
    s.call(0x1900, out={"al": 2})
    s.call(0x3900, dx=b"subdirectory")
    s.call(0x3900, 5, dx=b"SUBDIREC")
    s.call(0x3900, 3, dx=b"none\\sub")
    s.call(0x3B00, 3, dx=b"none\\")
    s.call(0x3B00, dx=b"/subdirec\\")
    s.call(0x4700, dl=0, si="buffer")
    s.holds(b"SUBDIREC\0")
    s.call(0x6000, si=b".\\x\\..\\longfilename.t*", di="buffer")
    s.holds(b"C:\\SUBDIREC\\LONGFILE.T??\0")
    for name, attributes in (b"a.txt", 0), (b"b", 1), (b"h.txt", 2), (b"..\\caf\x82", 0):
        s.call(0x3C00, cx=attributes, dx=name)
        s.call(0x3E00, bx=5)
    s.finds(b"*.*", 0x10, b".", b"..", b"A.TXT", b"B")
    s.finds(b"*", 0, b"B")
    s.finds(b"?.t*", 2, b"A.TXT", b"H.TXT")
    s.finds(b"\\caf?", 0, b"CAF\x90")
    s.finds(b"\\*.*", 8, b"PITLANDD.ISK")
    s.call(0x4E00, 3, dx=b"none\\*.*")
    s.call(0x4300, dx=b"b", out={"cx": 0x21})
    s.call(0x4100, 5, dx=b"b")
    s.call(0x3D01, 5, dx=b"b")
    s.call(0x4301, cx=0, dx=b"b")
    s.call(0x5600, 17, dx=b"a.txt", di=b"E:a.txt")
    s.call(0x5600, 5, dx=b"a.txt", di=b"b")
    s.call(0x5600, dx=b"a.txt", di=b"..\\moved.txt")
    s.call(0x3A00, 16, dx=b"\\subdirec")
    s.call(0x3B00, dx=b"..")
    s.call(0x3B00, 3, dx=b"..")
    s.call(0x3A00, 5, dx=b"subdirec")
    s.call(0x4100, dx=b"subdirec\\b")
    s.call(0x4100, dx=b"subdirec\\h.txt")
    s.call(0x3A00, dx=b"subdirec")
    s.file_is(b"ALONGN~1.TEX", DIGITS)
    s.finds(b"al*.*", 0, b"ALONGN~1.TEX")
    s.call(0x3600, dl=21, out={"ax": 0xFFFF})


@script()
def names_on_a_cd(s):
    s.file_is(b"E:\\ReadMe.Txt", DIGITS)
    s.file_is(b"E:TWIN", b"upper")
    s.file_is(b"E:TWIN~1", b"lower")
    s.file_is(b"E:AUX~1.C", b"source")
    s.file_is(b"E:caf\x82.txt", b"accent")
    s.file_is(b"E:LINK\\ALONGN~1.HTM", b"long")
    s.finds(b"E:LONGDI~1\\*.*", 0x10, b".", b"..", b"ALONGN~1.HTM")
    s.finds(b"E:README.TXT", 0, b"README.TXT")
    s.holds(struct.pack("<BHHI", 1, TIME, DATE, 10), "buffer + 21")
    s.call(0x3D00, 2, dx=b"E:NONE")
    s.call(0x3D00, 3, dx=b"E:NONE\\NONE")
    s.call(0x3D00, 5, dx=b"E:DEEP")
    s.call(0x3D01, 5, dx=b"E:README.TXT")
    s.call(0x3D02, dx=b"E:README.TXT", out={"ax": 5})
    s.reads(5, DIGITS)
    s.call(0x4000, 5, bx=5, cx=1)
    s.call(0x3C00, 5, cx=0, dx=b"E:NEW")
    s.call(0x3B00, 3, dx=b"E:DEEP" + b"\\EIGHTEEN" * 7)
    s.call(0x3600, dl=5, out={"ax": 1, "bx": 0, "cx": 2048})
    s.call(0x3200, dl=5, out={"al": 0xFF})
    s.call(0x4409, bl=5, out={"dx": 0x1000})
    s.call(0x4408, 1, bl=5)


@script()
def primary(s):
    s.file_is(b"E:\\LONG_DIR\\A_LONG_N.HTM", b"long")
    s.call(0x3B00, dx=b"E:LONGDI~1")
    s.file_is(b"E:A_LONG_N.HTM", b"long")
    s.call(0x3D00, 2, dx=b"E:\\LONG_DIR\\NONE")


@script()
def devices(s):
    s.call(0x4400, bx=2, out={"dx": 0x80D3})
    s.call(0x3D02, dx=b"C:\\nul.txt", out={"ax": 5})
    s.writes(5, b"gone")
    s.reads(5, b"")
    s.call(0x4402, 1, bx=5)
    s.call(0x3D00, dx=b"\\DEV\\CON", out={"ax": 6})
    s.call(0x4401, bx=6, dx=0x20)
    s.call(0x4400, bx=6, out={"dx": 0x80F3})
    s.call(0x3D00, 3, dx=b"C:\\NONE\\NUL")
    s.call(0x3D00, dx=b"CLOCK$", out={"ax": 7})
    s.call(0x3F00, bx=7, cx=6, dx="buffer", out={"ax": 6})
    s.call(0x3D01, dx=b"C:LPT1", out={"ax": 8})
    s.call(0x4300, 2, dx=b"C:LPT1")
    s.call(0x6900, bl=3, dx="buffer")
    s.holds(b"PITLANDDISKFAT12   ", "buffer + 6")
    s.call(0x6900, 1, bl=5, dx="buffer")
    s.call(0xE308, out={"al": 0})
    s.call(0x4408, bl=3, out={"ax": 1})
    s.call(0x440E, bl=3, out={"al": 0})
    s.call(0x4409, 15, bl=21)
    s.call(0x4412, 1)
    s.call(0x3D00, dx=b"MSCD001", out={"ax": 9})
    s.call(0x4402, 5, bx=9, cx=1, dx=b"\x7f")
    s.call(0x5900, bx=0, out={"ax": 22})  # the driver's "unknown command"


@script(**{"NEW1.DAT": b"abcdefgh"})
def control_blocks(s):
    text = s.bytes(b" ;c:ab*.d e")
    s.call(0x2901, si=text, di="buffer", out={"al": 1})
    s.holds(b"\3AB??????D  ")
    s.call(0x2900, si=b"u:x", di="buffer", out={"al": 0xFF})
    source = s.fcb(b"readme  txt", drive=5)
    s.call(0x0F00, dx=source, out={"al": 0})
    s.holds(struct.pack("<HHIHH", 0, 128, 10, DATE, TIME), f"{source} + 12")
    s.code.append(f"mov word [{source} + 14], 4")
    s.call(0x1A00, dx="buffer")
    for status, record in (0, b"0123"), (0, b"4567"), (3, b"89\0\0"), (1, b"89\0\0"):
        s.call(0x1400, dx=source, out={"al": status})
        s.holds(record)
    s.call(0x1000, dx=source, out={"al": 0})
    s.code.append(f"mov byte [{source} + 33], 1")
    s.call(0x2700, dx=source, cx=5, out={"al": 3, "cx": 2})
    s.holds(b"456789\0\0")
    s.call(0x1A00, dx=0xFFFE)
    s.call(0x2100, dx=source, out={"al": 2})
    for name in b"OLD1    DAT", b"OLD2    DAT", b"OLD3    DAT":
        target = s.fcb(name)
        s.call(0x1600, dx=target, out={"al": 0})
        s.code.append(f"mov word [{target} + 14], 4")
        s.call(0x1A00, dx=b"abcdefgh")
        s.call(0x2800, dx=target, cx=2, out={"al": 0, "cx": 2})
    s.call(0x1700, dx=s.fcb(b"OLD1    ???" + bytes(5) + b"NEW????????"), out={"al": 0})
    s.call(0x1A00, dx="buffer")
    pattern = s.fcb(b"OLD?    DAT")
    for ax, name in (0x1100, b"OLD2"), (0x1200, b"OLD3"):
        s.call(ax, dx=pattern, out={"al": 0})
        s.holds(b"\3" + name + b"    DAT\x20")
    s.call(0x1200, dx=pattern, out={"al": 0xFF})
    s.call(0x1300, dx=pattern, out={"al": 0})
    s.call(0x1300, dx=pattern, out={"al": 0xFF})


@script("E:/{} < E:/keys")
def input_from_a_file(s):
    s.call(0x0B00, out={"al": 0xFF})
    s.call(0x0800, out={"al": ord("x")})
    s.call(0x0600, dl=0xFF, out={"al": ord("y")})
    s.reads(0, b"\x1a\r\n", 3)
    s.call(0x0B00, out={"al": 0})
    s.call(0x0700, out={"al": 0x1A})
    s.reads(0, b"")


PROGRAMS = {
    "cluster.com": ("mov dx, fcb\ndos 11h\nhex [80h + 1 + 1Ah]",
                    'fcb: db 3, "ALONGN~?TEX"\ntimes 25 db 0'),
    "dpb.com": ("mov dl, 3\ndos 32h\nhex [bx + 2], [bx + 6], [bx + 9], [bx + 11], [bx + 15]\n"
                "dos 1Ch\nxor ah, ah\nmovzx cx, byte [bx]\nhex ax, cx", ""),
    "ready.com": ("mov dx, name\ndos 3D00h\ncarry\nhex ax", "name: db 'E:TWIN', 0"),
    "child.com": ("mov cx, 3\nmov dx, 80h\nmov bx, 5\ndos 3Fh\ninc bx\ndos 3Fh", ""),
    "all.com": ("xor dx, dx\nnext: dos 2\ninc dl\njnz next", ""),
    "lines.com": ("again: mov dx, line\ndos 0Ah\nmovzx ax, byte [line + 1]\nhex ax\njmp again",
                  "line: db 9\ntimes 10 db 0"),
    "cooked.com": ("puts '?'\nxor bx, bx\nmov cx, 20\nmov dx, 80h\ndos 3Fh\nhex ax, [80h], [82h]",
                   ""),
    "where.com": ("xor dl, dl\nmov si, 80h\ndos 47h\ncarry\nmov dx, name\ndos 3D00h\ncarry",
                  "name: db 'END', 0"),
    # Two searches of one directory, by turns.
    "count.com": ("""xor si, si
        mov ah, 4Eh
        more: mov dx, one
        call step
        mov dx, two
        call step
        mov ah, 4Fh
        jnc more
        hex si
        exit
        step: push ax
        dos 1Ah
        mov dx, pattern
        xor cx, cx
        pop ax
        push ax
        int 21h
        pop ax
        jc .end
        inc si
        .end: ret""", "pattern: db 'E:\\MANY\\*.*', 0\none: times 43 db 0\ntwo: times 43 db 0"),
    # Prints the free clusters, their sectors, and the 512-byte units that a file then takes.
    "fill.com": ("""mov dl, 3
        dos 36h
        hex bx, ax
        xor cx, cx
        mov dx, name
        dos 3Ch
        mov bx, ax
        xor si, si
        more: mov cx, 0FE00h
        dos 40h
        jc end
        mov di, ax
        shr ax, 9
        add si, ax
        cmp di, cx
        je more
        hex si
        end: dos 3Eh
        dos 41h""", "name: db 'C:FULL', 0"),
}


def built(name):
    program = Script()
    SCRIPTS[name][0](program)
    return program


def assembled(name):
    program = built(name)
    return com("\n".join(program.code), "\n".join(program.data))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("dos_files")


@pytest.fixture(scope="module")
def disc(folder):
    tree = write_tree(folder / "disc.tree", {
        **DISC, "keys": b"xy\x1a\r\n", "text": b"ab\bc\r\nd\n",
        **{f"many/Similar name {n}": b"" for n in range(MANY)},
        **{f"{name}.com": assembled(name) for name in SCRIPTS},
        **{name: com(*source) for name, source in PROGRAMS.items()}})
    (tree / "link").symlink_to("Long directory")
    os.utime(tree / "readme.txt", (STAMP, STAMP))
    image = folder / "disc.iso"
    tool("xorriso", "-as", "mkisofs", "-R", "-o", image, tree)
    return image


@pytest.fixture(scope="module")
def disk(folder):
    made = Disk(folder, bits=12, kib=1000)
    tool("mlabel", "-i", made.image, "::PITLANDDISK")
    (folder / "A long name.text").write_bytes(DIGITS)
    tool("mcopy", "-i", made.image, folder / "A long name.text", "::")
    return made


@pytest.fixture(scope="module")
def machine(boot_for_module, disk, disc):
    return disk.boot(boot_for_module, disc)


def check(machine, name):
    printed = machine.run(SCRIPTS[name][1].format(f"{name}.com"))
    assert [line.strip() for line in printed.splitlines()] == [
        line.strip() for line in built(name).lines]


@pytest.mark.parametrize("name", SCRIPTS)
def test_calls(machine, disk, name):
    check(machine, name)
    on_disk = disk.files()
    assert {path: on_disk.get(path) for path in SCRIPTS[name][2]} == SCRIPTS[name][2]


def test_a_redirection_gets_every_byte_as_it_is(machine, disk):
    assert machine.run("E:/all.com > C:/all") == machine.run("E:/all.com >> C:/all") == ""
    assert disk.files()["all"] == bytes(range(256)) * 2


def test_a_program_that_ignores_the_end_of_its_input_is_ended(machine):
    printed = machine.run("E:/lines.com < E:/text")
    assert printed.index("0002 ") < printed.index("0001 ") and "0000 " not in printed
    assert "keeps reading past the end of its input" in printed


def test_a_typed_line_is_edited_and_ends_in_cr_lf(machine):
    machine.send("E:/cooked.com\r")
    machine.wait_for(r"\?")
    machine.send("ax\x7fb\r")
    assert "0004 6261 0A0D" in machine.wait_for_prompt()


def test_the_shells_directory_works_even_where_dos_cannot_name_it(machine):
    machine.run("cd E:/deep" + "/eighteen" * 8)
    assert machine.run("E:/where.com").split() == ["C", "-"]
    machine.run("cd E:/deep")
    assert machine.run("E:/where.com").split() == ["-", "C"]
    machine.run("cd D:/")


def test_two_searches_at_once_each_see_all_of_a_large_directory(machine):
    assert int(machine.run("E:/count.com"), 16) == 2 * MANY


def test_a_full_disk_gives_a_short_count(machine, disk):
    clusters, sectors, written = (int(word, 16) for word in machine.run("E:/fill.com").split())
    free = tool("mdir", "-i", disk.image, "::").split("bytes")[-2].replace(" ", "")
    assert written * 512 == clusters * sectors * 512 == int(free)


def test_primary_names_work_on_a_joliet_disc(machine, folder, disc):
    files = {"Long directory/A long name.html": b"long", "primary.com": assembled("primary")}
    machine.insert(master(folder / "joliet.iso", files, "-J"))
    check(machine, "primary")
    machine.insert(disc)


def test_a_drive_parameter_block_agrees_with_the_boot_sector(machine, disk):
    sector, cluster, reserved, fats, roots, _, media, fat = struct.unpack_from(
        "<HBHBHHBH", disk.image.read_bytes(), 11)
    data = reserved + fats * fat + roots * 32 // sector
    assert [int(word, 16) for word in machine.run("E:/dpb.com").split()] == [
        sector, reserved, roots, data, fat, cluster, media]


def test_a_control_block_search_gives_the_first_cluster(machine, disk):
    clusters = tool("mshowfat", "-i", disk.image, "::A long name.text")
    assert f"<{int(machine.run('E:/cluster.com'), 16)}>" in clusters


def test_an_empty_drive_is_not_ready(machine, disc):
    assert machine.run("copy E:/ready.com C:/ready.com").count("error") == 0
    assert machine.run("C:/ready.com").split() == ["-", "0005"]
    assert machine.run("eject E:") == ""
    assert machine.run("C:/ready.com").split() == ["C", "0015"]
    machine.insert(disc)
