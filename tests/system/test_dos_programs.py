"""DOS programs as processes: loading, memory, EXEC, staying resident, and going wrong.
Expected values are those of MS-DOS 5, as its programmer's reference and Ralf Brown's list give."""
import re
import struct

import pytest

from harness import DISC_POSITION, Drive
from harness.dos import MACROS, ROUTINES, assemble, com, program_disc

SHRINK = "mov sp, 1000h\nmov bx, 100h\ndos 4Ah\n"
# Leaves SI after the text at ES:SI that it prints.
SHOW = """
show:   es lodsb
        test al, al
        jz .end
        putc al
        jmp show
.end:   putc '|'
        ret
"""
EXEC_BLOCK = """
block:  dw 0, tail, 0, 5Ch, 0, 6Ch, 0, 0, 0, 0, 0
tail:   db 4, " a b", 13
"""


def exe(code, least=0x20, most=0xFFFF, relocations=((1, 0),), trailer=b""):
    """It starts with its own segment in AX, by a relocation. The stack is 4 KiB further on."""
    body = assemble(f"{MACROS}\nmov ax, 0\n{code}\nexit\n{ROUTINES}").ljust(0x1200 - 64, b"\0")
    header = struct.pack("<2s13H", b"MZ", 0, 9, len(relocations), 4, least, most, 0x100, 0x100, 0,
                         0, 0, 28, 0)
    header += b"".join(struct.pack("<2H", *place) for place in relocations)
    return header.ljust(64, b"\0") + body + trailer


def parent(name, function="4B00h", after="carry\ndos 4Dh\nhex ax"):
    return com(f"""{SHRINK}
        mov [block + 4], cs
        mov [block + 8], cs
        mov [block + 12], cs
        mov dx, name
        mov bx, block
        mov si, 1234h
        dos {function}
        {after}""", f'name: db "{name}", 0\n{EXEC_BLOCK}')


# Where the image lies from the PSP, where its stack lies from the image, and the block's size.
LAYOUT = """mov bx, ax
    mov dx, ds
    sub bx, dx
    mov cx, ss
    sub cx, ax
    mov si, [2]
    sub si, dx
    hex bx, cx, di, si"""

# Each program, and what it prints.
SOUND = {
    "ENTRY.COM": (com("""mov [saved], sp
        hex ax, bx, cx, si, di, bp, [saved], [0FFFEh]
        mov ax, cs
        sub dx, ax
        hex dx""", "saved: dw 0"), "0000 0000 00FF 0100 FFFE 091C FFFE 0000 0000"),
    "PSP.COM": (com("""hex [0], [2], [6], [32h], [34h], [50h], [80h]
        mov es, [16h]
        mov ax, [es:16h]
        sub ax, [16h]
        hex ax"""), "20CD A000 FEF0 0014 0018 21CD 0D00 0000"),
    "ENV.COM": (com("""mov es, [2Ch]
        xor si, si
.next:  call show
        cmp byte [es:si], 0
        jne .next
        hex [es:si + 1]
        add si, 3
        call show""", SHOW), r"COMSPEC=D:\COMMAND.COM|PATH=D:\|PROMPT=$P$G|0001 E:\ENV.COM|"),
    "CPM.COM": (com("mov cl, 2\nmov dl, 'x'\ncall 5\nputs 'y'"), "xy"),
    "RET.COM": (com("puts 'a'\nret"), "a"),
    "ZERO.COM": (com("puts 'a'\ndos 0\nputs 'b'"), "a"),
    "ECHO.COM": (com("puts 'not the built-in'"), "not the built-in"),
    "LAYOUT.EXE": (exe(LAYOUT, most=0x40, trailer=bytes(700_000)), "0010 0100 0100 016C"),
    "EXE.COM": (exe(LAYOUT, most=0), "0010 0100 0100 014C"),
    "COM.EXE": (com("hex si"), "0100"),
    "HIGH.EXE": (exe("hex ax", least=0, most=0), "9EE4"),
    "WRAP.COM": (com("""push 0FFFFh
        pop es
        mov word [es:4F0h + 10h], 1234h
        push 0
        pop es
        hex [es:4F0h]"""), "1234"),
    "BLOCKS.COM": (com("""mov bx, 1
        dos 48h
        carry
        hex ax, bx""" + f"\n{SHRINK}" + """
        mov bx, 10h
        dos 48h
        mov es, ax
        mov dx, cs
        sub ax, dx
        hex ax
        mov bx, 2
        dos 5801h
        mov bx, 10h
        dos 48h
        hex ax
        dos 49h
        carry
        push 5000h
        pop es
        dos 49h
        carry
        hex ax
        push cs
        pop es
        mov bx, 0FFFFh
        dos 4Ah
        carry
        add bx, dx
        hex ax, bx
        dec dx
        mov es, dx
        hex [es:8]
        mov byte [es:0], 0
        dos 48h
        hex ax"""), "C 0008 0000 0101 9FF0 - C 0009 C 0008 9FEF 4C42 0007"),
    "CODE7.COM": (com("puts 'seven '\nexit 7"), "seven"),
    "PARENT.COM": (parent("CODE7.COM", after="carry\nhex si, sp\ndos 4Dh\nhex ax\ndos 4Dh\nhex ax"),
                   "seven - 1234 1000 0007 0000"),
    "GRAND.COM": (parent("PARENT.COM"), "seven - 1234 1000 0007 0000 - 0000"),
    "RUNARGS.COM": (parent("ARGS.COM", after=""), "0000 [ a b]" + " " * 24 + "."),
    "MISSING.COM": (parent("NONE.COM", after="carry\nhex ax"), "C 0002"),
    "RUNBAD.COM": (parent("CUT.EXE", after="carry\nhex ax"), "C 000B"),
    "DEBUG.COM": (parent("RET.COM", "4B01h", """hex [block + 14], [block + 18]
        dos 62h
        mov es, bx
        mov word [es:0Ah], back
        mov ss, [block + 16]
        mov sp, [block + 14]
        pop ax
        jmp far [block + 18]
back:   puts ' back'"""), "FFFC 0100 a back"),
    "OVERLAY.COM": (com("""mov dx, name
        mov bx, place
        dos 4B03h
        carry
        push 5000h
        pop es
        hex [es:1]""", 'name: db "HIGH.EXE", 0\nplace: dw 5000h, 1234h'), "- 1234"),
    "FOREVER.COM": (parent("FOREVER.COM", after="jnc .end\nhex ax\n.end:"), "0008"),
    "VERSION.COM": (com("dos 3000h\nhex ax\ndos 3306h\nhex bx"), "0005 0005"),
    "DATE.COM": (com("""mov cx, 1996
        mov dx, 021Dh
        dos 2Bh
        hex ax
        inc cx
        dos 2Bh
        hex ax
        mov cx, 0C22h
        xor dx, dx
        dos 2Dh
        dos 2Ah
        hex ax, cx, dx
        dos 2Ch
        hex cx
        mov ch, 24
        dos 2Dh
        hex ax"""), "2B00 2BFF 2A04 07CC 021D 0C22 2DFF"),
    "COUNTRY.COM": (com("""mov dx, info
        dos 3800h
        hex bx, [info + 2], [info + 9]
        mov ax, 81h
        call far [info + 12h]
        hex ax
        dos 6601h
        hex bx
        mov dx, 'q'
        dos 6520h
        hex dx
        dos 3700h
        hex dx
        dos 34h
        hex [es:bx - 1]""", "info: times 34 db 0"), "0001 0024 002E 009A 01B5 0051 002F 0000"),
    "PROBES.COM": (com("dos 5F02h\ncarry\nhex ax\nstc\ndos 7303h\ncarry\nhex ax"),
                   "C 0001 C 7300"),
    "DIVIDE.COM": (com("""mov dx, handler
        dos 2500h
        xor cx, cx
        div cx
handler: puts 'caught'"""), "caught"),
    "TRACE.COM": (com("""mov dx, step
        dos 2501h
        xor si, si
        push 0302h
        popf
        nop
        cli
        sti
        push 0202h
        popf
        hex si""", "step: inc si\niret"), "0005"),
    "WILD.COM": (com("""mov dx, 0FFFFh
        mov ds, dx
        mov es, dx
        mov bx, dx
        dos 4Ah
        carry
        dos 4B00h
        carry
        dos 26h"""), "C C"),
}

WIPE = "cli\nxor di, di\nmov es, di\nxor ax, ax\nmov cx, 200h\nrep stosw\n"
FAULTY = {
    "UD.COM": (b"\x0f\x0b", r"invalid opcode at \w{4}:0100"),
    "DIV0.COM": (com("xor cx, cx\ndiv cx"), r"divide overflow at \w{4}:0102"),
    "HALT.COM": (com("cli\nhlt"), "HLT with interrupts off"),
    "PROTECT.COM": (com("mov eax, cr0"), "no protected mode"),
    "LGDT.COM": (com("lgdt [0]"), "no protected mode"),
    "FAR.COM": (com("mov ebx, 110000h\nmov [ebx], eax"), "end of its segment|protection fault"),
    "OFFEND.COM": (com("mov eax, 20000h\njmp eax"), "end of its segment|protection fault"),
    "VECTORS.COM": (com(WIPE + "div ax"), "divide overflow"),
    "UNKNOWN.COM": (com("mov ax, 1234h\nint 99h"), r"INT 99h, function 12h.* at \w{4}:0105"),
    "EMPTY.COM": (b"", "empty file"),
    "BIG.COM": (bytes(65281), "at most 65280 bytes"),
    "STUB.EXE": (b"MZ\0\0", "header is cut short"),
    "CUT.EXE": (exe("")[:1000], "shorter than the 9 pages"),
    "GREEDY.EXE": (exe("", least=0xF000), "needs 965 KiB"),
    "RELOC.EXE": (exe("", relocations=[(0, 0x9000)]), "relocation lies outside"),
    "HOG.COM": (com("mov dx, 0FFFFh\ndos 3100h"), "cannot stay resident"),
}

# None of these need ever end.
ENDLESS = {
    "CLI.COM": "cli\njmp $",
    "SLEEP.COM": "sti\n.again: hlt\njmp .again",
    "ZEROS.COM": "jmp 5000h:0FFF0h",
    "NOBREAK.COM": "mov dx, .back\ndos 2523h\ndos 251Bh\njmp $\n.back: iret",
    "STACK0.COM": "xor ax, ax\nmov ss, ax\nmov sp, ax\n.again: pushf\njmp .again",
    "RECURSE.COM": "mov dx, .again\ndos 2560h\n.again: int 60h",
    "WIPE.COM": """cli
        xor bx, bx
.next:  mov es, bx
        xor di, di
        mov cx, 8000h
        mov ax, 0AAAAh
        rep stosw
        sub bx, 1000h
        jmp .next""",
}

OTHERS = {
    "ARGS.COM": com("""hex ax
        putc '['
        mov si, 81h
.next:  lodsb
        cmp al, 13
        je .end
        putc al
        jmp .next
.end:   putc ']'
        mov si, 5Ch
        call fcb
        mov si, 6Ch
        call fcb
        putc '.'""", """
fcb:    mov cx, 12
.next:  lodsb
        cmp al, 26
        ja .show
        add al, '@'
        cmp al, '@'
        jne .show
        mov al, ' '
.show:  putc al
        loop .next
        ret"""),
    "TSR.COM": com("mov dx, count\ndos 2560h\nmov dx, 1000h\ndos 2561h\nmov dx, last\nint 27h",
                   "count: inc word [cs:calls]\nmov ax, [cs:calls]\niret\ncalls: dw 0\nlast:"),
    "ASK.COM": com("int 60h\nhex ax\ndos 3561h\nhex es"),
    "SPOIL.COM": com("int 60h\n" + WIPE + "ud2"),
    "UNLOAD.COM": com("dos 3560h\npush word [es:2Ch]\ndos 49h\npop es\ndos 49h"),
    "UPPER.COM": com(""".next: mov dx, 80h
        mov cx, 1
        xor bx, bx
        dos 3Fh
        test ax, ax
        jz .end
        mov dl, [80h]
        dos 6520h
        putc dl
        jmp .next
.end:   exit 3"""),
    "KEY.COM": com("dos 8"),
    "DROP.COM": com("""mov dx, name
        xor cx, cx
        dos 3Ch
        mov bx, ax
        mov cx, 2
        dos 40h
        puts 'going'
        jmp $""", r'name: db "C:\KEPT", 0'),
    "REENTER.COM": com("""mov dx, name
        dos 3D02h
        mov bx, ax
        mov dx, tick
        dos 251Ch
        mov dx, 80h
        mov cx, 10
        dos 3Fh
        hex ax""", """name: db "CON", 0
tick:   pusha
        mov bx, 5
        dos 3Eh
        jc .end
        mov dx, null
        dos 3D02h
        mov byte [tick], 0CFh
        puts 'closed'
.end:   popa
        iret
null:   db "NUL", 0"""),
    "LOWER.TXT": "abc",
    # As one line, since the shell's history takes memory for each new one.
    "ROUND.BAT": "grand\nud\nreloc\nhog\ntsr\nunload\nbreak\nmem\n",
    "BREAK.COM": com("int 23h"),
    "LEVEL.BAT": "@echo off\ncode7\nif errorlevel 8 echo 8\nif errorlevel 7 echo 7\n"
                 "if errorlevel 6 echo 6\nret\nif not errorlevel 1 echo 0\n",
}


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    files = {name: program for name, (program, _) in (SOUND | FAULTY).items()} | OTHERS
    files |= {name: com(f"puts 'going', 13, 10\n{code}") for name, code in ENDLESS.items()}
    return program_disc(tmp_path_factory.mktemp("dos"), files)


@pytest.fixture(scope="module")
def pc(boot_for_module, disc):
    machine = boot_for_module(drives={DISC_POSITION: Drive(disc)}, memory_mib=16)
    machine.run("device RAMDISK 256")
    machine.run("E:")
    return machine


def interrupt(pc, name):
    pc.send(name + "\r")
    pc.wait_for("going")
    pc.send("\x03")
    return pc.wait_for_prompt()


@pytest.mark.parametrize("name", SOUND)
def test_sound_program(pc, name):
    assert pc.run(name).strip() == SOUND[name][1]


@pytest.mark.parametrize("name", FAULTY)
def test_fault_is_named(pc, name):
    assert re.fullmatch(f"error: {name}: .*({FAULTY[name][1]}).*\n", pc.run(name))


@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_ends_anything(pc, name):
    assert "error: " in interrupt(pc, name)
    assert pc.run("ret") == "a\n"


def test_tail_is_as_typed_and_fills_the_fcbs(pc):
    assert pc.run('args  e:a*.c,q:Two "é"') == \
        'FF00 [  e:a*.c,q:Two "é"]EA???????C  QTWO        .\n'
    assert f"[ {'x' * 125}]" in pc.run("args " + "x" * 125)
    assert "at most 126 bytes" in pc.run("args " + "x" * 126)


def test_exit_code_keeps_redirected_output(pc):
    assert pc.run("upper < lower.txt > C:/out") + pc.run("E:/upper <lower.txt >>C:/out") == ""
    assert pc.run("cat C:/out") == "ABCABC\n"


def test_ctrl_c_closes_files(pc):
    interrupt(pc, "drop")
    assert pc.run("cat C:/KEPT") == "C:\n"
    assert pc.run("del C:/KEPT") == ""


def test_handler_closes_the_file_that_is_being_read(pc):
    pc.send("reenter\r")
    pc.wait_for("closed")
    pc.send("ab\r")
    assert pc.wait_for_prompt().split() == ["ab", "0004"]


def test_exit_code_is_the_error_level(pc):
    assert pc.run("level").split() == ["seven", "7", "6", "a0"]


def test_background_output_is_held(pc):
    output = pc.run("code7 &") + pc.run("wait")
    assert re.search(r"^seven \n\[1\] failed", output, re.MULTILINE)
    assert "cannot read the console" in pc.run("key &") + pc.run("wait")


def test_tab_completes_a_program(pc):
    assert pc.run("code\t") == "seven \n"


def test_setver(pc):
    assert pc.run("setver version.com 2.11") + pc.run("setver 3.3") == ""
    assert pc.run("version") == "0B02 0005 \n"
    pc.run("setver VERSION.COM /d")
    assert pc.run("version") == "1E03 0005 \n"
    assert pc.run("setver /d") + pc.run("setver") == ""
    assert "not a version" in pc.run("setver 3")


@pytest.mark.parametrize("removal", ["unload", "resident clear"])
def test_resident_program_keeps_its_state(pc, removal):
    assert pc.run("tsr") == ""
    assert "TSR" in pc.run("resident")
    assert pc.run("ask") == "0001 0000 \n"  # vector 61h led to memory that did not stay
    assert "invalid opcode" in pc.run("spoil")
    assert pc.run("ask") == "0002 0000 \n"
    assert pc.run(removal) + pc.run("resident") == ""
    assert "unsupported call INT 60h" in pc.run("ask")


def test_every_ending_gives_its_memory_back(pc):
    def memory_after_a_round():
        return re.findall("^(?:heap|free).*", pc.run("round"), re.MULTILINE)
    memory_after_a_round()
    assert memory_after_a_round() == memory_after_a_round() != []


def test_in_bochs(boot, disc):
    pc = boot(disc, emulator="bochs")
    pc.run("E:")
    for name in "GRAND.COM", "LAYOUT.EXE", "WRAP.COM", "TRACE.COM":
        assert pc.run(name).strip() == SOUND[name][1]
    for name in "UD.COM", "PROTECT.COM", "FAR.COM", "OFFEND.COM":
        test_fault_is_named(pc, name)
    test_ctrl_c_ends_anything(pc, "CLI.COM")
