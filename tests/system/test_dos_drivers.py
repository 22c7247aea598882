"""Real-mode drivers serve the kernel: the three examples, and variants that misbehave."""
import re
import struct

import pytest

from harness import ROOT, master
from harness.dos import assemble, com
from test_config import hard_disk

EXAMPLES = ROOT / "dos/examples"
SHARED = (EXAMPLES / "driver.inc").read_text()
HELLO = "This came through a real-mode CD-ROM driver.\n"


def example(name, *changes):
    source = (EXAMPLES / f"{name}.sys.asm").read_text().replace('%include "driver.inc"', SHARED)
    for old, new in changes:
        assert old in source
        source = source.replace(old, new)
    return assemble(source)


def driver(name, serve="", init="", attributes=0x8000, more=""):
    """A character driver. Both pieces of code fall through to success."""
    return assemble(f"""{SHARED}
        dd {"second" if more else -1}
        dw {attributes}, strategy, interrupt
        db "{name:8}"
        {more}
        entry_points
    serve:
        on 0, init
        {serve}
    done:
        mov ax, DONE
        ret
    init:
        mov word [es:bx + BREAK], the_end
        mov [es:bx + BREAK + 2], cs
        {init}
        jmp done
    value: dw 0
    the_end:""")


def as_exe(image, relocation):
    size = 32 + len(image)
    return struct.pack("<2s15H", b"MZ", size % 512, -(-size // 512), 1, 2, 0, 0xFFFF,
                       0, 0, 0, 0, 0, 0x1C, 0, relocation, 0) + image


def hook(vector, handler):
    return f"""
        mov dx, .handler
        mov ax, 2500h + {vector}
        int 21h
        jmp done
    .handler:
        {handler}
        iret"""


ECHO_LINE = """
        les si, [es:bx + 12h]
    .next:
        es lodsb
        int 29h
        cmp al, 10
        jne .next"""
# It shows '~' as '!', and crashes on '^'.
CONSOLE = """
        mov cx, [es:bx + COUNT]
        les di, [es:bx + ADDRESS]
        on 4, .read
        on 8, .write
        mov ax, DONE | BUSY
        ret
    .read:
        xor ax, ax
        xchg al, [value]        ; the second half of a key with no character
        test al, al
        jnz .give
        int 16h
        test al, al
        jnz .give
        mov [value], ah
    .give:
        stosb
        loop .read
        jmp done
    .write:
        mov al, [es:di]
        inc di
        cmp al, '^'
        jne .fine
        ud2
    .fine:
        cmp al, '~'
        jne .show
        mov al, '!'
    .show:
        int 29h
        loop .write"""
# Like NANSI, it goes straight to the text buffer: always to the last row, which it scrolls itself.
DIRECT = """
        mov cx, [es:bx + COUNT]
        lds si, [es:bx + ADDRESS]
        on 8, .write
        jmp done
    .write:
        lodsb
        pusha
        mov di, ax
        mov bh, 0
        mov ah, 3
        int 10h
        mov ax, di
        cmp al, ' '
        jb .control
        push 0B800h
        pop es
        movzx di, dl
        add di, di
        mov [es:di + 24 * 160], al
        inc dl
    .control:
        cmp al, 13
        jne .place
        mov dl, 0
    .place:
        mov ah, 2
        int 10h
        cmp al, 10
        jne .next
        mov ax, 0601h
        mov bh, 7
        xor cx, cx
        mov dx, 184Fh
        int 10h
    .next:
        popa
        loop .write"""
LINES = "".join(f"{number:<20}is a line\n" for number in range(60))
CLOCK = """
        les di, [es:bx + ADDRESS]
        mov dword [es:di], 5479 | 34 << 16 | 12 << 24
        mov word [es:di + 4], 0"""
TWO_HEADERS = 'second: dd -1\ndw 8000h, strategy, interrupt\ndb "SECOND  "'
REFUSED = {
    "fails": (driver("BAD", init="mov ax, 810Ch\nret"), "INIT failed"),
    "leaves": (driver("BAD", init="mov word [es:bx + BREAK], 0"), "not to stay"),
    "greedy": (driver("BAD", init="mov word [es:bx + BREAK + 2], 0B000h"), "beyond 640 KiB"),
    "crashes": (driver("BAD", init="ud2"), "invalid opcode"),
    "exits": (driver("BAD", init="mov ax, 4C00h\nint 21h"), "dropped"),
    "ide": (driver("BAD", init="mov dx, 177h\nin al, dx"), "IDE"),
    "nounits": (driver("BAD", attributes=0), "0 units"),
    "badbpb": (example("memdisk", ("bpb:    dw 512", "bpb: dw 500")), "sector size"),
    "text": (b"This is no driver, but some text.", "not a device driver"),
}
FILES = {
    **{f"{name}.sys": image for name, (image, _) in REFUSED.items()},
    "line.sys": driver("LINE", init=ECHO_LINE),
    "two.exe": as_exe(driver("FIRST", more=TWO_HEADERS), relocation=2),
    "con.sys": driver("CON", CONSOLE, attributes=0x8013),
    "deaf.sys": driver("CON", CONSOLE.replace("on 4, .read", "on 4, done"), attributes=0x8013),
    "direct.sys": driver("SCREEN", DIRECT, attributes=0x8002),
    "lines.txt": LINES,
    "clock.sys": driver("CLOCK$", CLOCK, attributes=0x8008),
    "hang.sys": driver("HANG", "cli\njmp $"),
    "keys.sys": driver("KEYS", "mov al, '?'\nint 29h\nmov ah, 0\nint 16h\njmp $"),
    "liar.sys": driver("LIAR", "inc word [es:bx + COUNT]"),
    "ticks.sys": driver("TICKS", init=hook(0x1C, "inc word [cs:value]\ncmp word [cs:value], 3\n"
                                                 "jne .end\nmov al, '@'\nint 29h\n.end:")),
    "adder.sys": driver("ADDER", init=hook(0x66, "add ax, bx")),
    "add.com": com("mov ax, 1200h\nmov bx, 34h\nint 66h\nhex ax"),
    "hello.com": com("puts 'a~b'"),
    "vtoc.com": com("mov ax, 1505h\nmov cx, 18\nxor dx, dx\nmov bx, 8000h\nint 2Fh\n"
                    "hex ax, [8028h]"),
    "units.sys": example("memdisk", ("UNITS], 1", "UNITS], 2"), ("dw bpb ", "dw bpb, bpb ")),
    "fragile.sys": example("memdisk", ("        push ds                         ; a", "ud2 ;")),
    "terse.sys": example("tinycd", ("SECTORS + 150", "SECTORS"), ("+ 1], 1 ", "+ 1], 0 "),
                         ("db 1                    ; and", "db 2 ;"), ("TINYCD  ", "TERSE   ")),
    "mute.sys": example("tinycd", ("on 06h, .status", "mov ax, 8102h\nret")),
    "big.bin": bytes(range(251)) * 600,
}


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("drivers") / "disc.iso", FILES)


@pytest.fixture(scope="module")
def machine(boot_for_module, disc):
    return boot_for_module(disc, memory_mib=16)


def install(machine, path):
    """Returns the new letters."""
    def letters():
        return set(re.findall(r" ([A-Z]:)", machine.run("devices")))
    before = letters()
    assert "error" not in machine.run(f"device {path}")
    return sorted(letters() - before)


def test_character_example(machine):
    assert machine.run("device /dos/upper.sys") == "UPPER is installed.\n"
    machine.run("echo Hello > upper")
    assert machine.run("cat upper") == "HELLO\n"


def test_block_example(machine):
    assert "MEMDISK is drive C:." in machine.run("device /dos/memdisk.sys")
    assert "error" not in machine.run("copy E:/big.bin C:/big.bin")
    assert machine.run("sha256 C:/big.bin")[:64] == machine.run("sha256 E:/big.bin")[:64]
    assert len(install(machine, "E:/units.sys")) == 2


@pytest.mark.parametrize("path", ["/dos/tinycd.sys", "E:/mute.sys"])
def test_cd_driver(machine, path):
    letter, = install(machine, path)
    assert machine.run(f"cat {letter}/HELLO.TXT") == HELLO


def test_subunits_move_together_and_serve_programs(machine):
    assert len(install(machine, "E:/terse.sys")) == 2
    assert machine.run("mscdex /D:TERSE /L:R") == ""
    assert machine.run("cat R:/HELLO.TXT S:/HELLO.TXT") == 2 * HELLO
    assert machine.run("E:/vtoc.com").split() == ["0001", "4954"]


def test_init_gets_its_line(machine):
    assert machine.run("device E:/line.sys /d:one two") == "E:\\LINE.SYS /D:ONE TWO\n"


def test_exe_with_two_headers(machine):
    install(machine, "E:/two.exe")
    assert re.search("SECOND .*\nFIRST ", machine.run("devices"))


@pytest.mark.parametrize("name", REFUSED)
def test_refused_at_init(machine, name):
    before = machine.run("devices")
    assert re.search(f"error: .*{REFUSED[name][1]}", machine.run(f"device E:/{name}.sys"))
    assert machine.run("devices") == before


@pytest.mark.parametrize("name, cause", [("hang", "no answer"), ("liar", "more than was asked")])
def test_dropped_later(machine, name, cause):
    install(machine, f"E:/{name}.sys")
    assert re.search(f"error: .*dropped: .*{cause}", machine.run(f"cat {name}"))
    assert name.upper() not in machine.run("devices")


def test_a_dropped_disk_loses_its_letter(machine):
    letter, = install(machine, "E:/fragile.sys")
    assert "dropped: invalid opcode" in machine.run(f"copy E:/big.bin {letter}/big.bin")
    assert "no such drive" in machine.run(f"ls {letter}")


def test_a_driver_may_wait_for_a_key_but_not_hang_after_it(machine):
    install(machine, "E:/keys.sys")
    machine.send("cat keys\r")
    machine.wait_for(r"\?")
    machine.send("\x03")
    machine.wait_for_prompt()
    assert "KEYS" in machine.run("devices")
    machine.send("cat keys\r")
    machine.wait_for(r"\?")
    machine.send("x")
    assert "dropped: it gave no answer" in machine.wait_for_prompt()


def test_hooks(machine):
    install(machine, "E:/adder.sys")
    assert machine.run("E:/add.com").split() == ["1234"]
    machine.send("device E:/ticks.sys\r")
    machine.wait_for("@")
    machine.run("")


def test_clock(machine):
    install(machine, "E:/clock.sys")
    assert "1995-01-01" in machine.run("date")


def test_console_takes_over_and_gives_way(boot, disc):
    machine = boot(disc)
    machine.run("device E:/con.sys")
    assert machine.run("echo a~b") == "a!b\n"
    assert machine.run("\x1b[A") == "a!b\n"
    assert machine.run("E:/hello.com").strip() == "a!b"
    machine.run("echo ^")
    assert machine.run("echo a~b") == "a~b\n"
    assert "taken over" not in machine.run("devices")


def test_console_that_cannot_read_leaves_the_shell_its_keys(boot, disc):
    machine = boot(disc)
    machine.run("device E:/deaf.sys")
    assert machine.run("echo a~b") == "a!b\n"


def test_console_that_writes_to_the_text_buffer_reaches_com1_as_text(boot, disc):
    machine = boot(disc)
    machine.run("cat E:/lines.txt")  # down to the last row
    machine.run("device E:/direct.sys")
    assert re.search("^SCREEN .*stdout", machine.run("devices"), re.MULTILINE)
    assert machine.run("cat E:/lines.txt") == LINES


def test_config_sys_loads_a_driver(boot, tmp_path):
    machine = boot(drives=hard_disk(tmp_path, {"CONFIG.SYS": "DEVICE=C:\\CD.SYS\r\n",
                                               "CD.SYS": example("tinycd")}))
    assert machine.run("cat E:/HELLO.TXT") == HELLO
