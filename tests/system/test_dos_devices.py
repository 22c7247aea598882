"""DOS programs reach the kernel's drivers: INT 2Fh, the device chain, far calls and IOCTL."""
import random
import struct

import pytest

from harness import DISC_POSITION, Drive, master
from harness.dos import com

E = 4
DATA = random.Random(7).randbytes(80 * 2048)
# DS:SI gets E:'s header, and `far_call` then calls that driver with the request at ES:BX.
FIND = """
    mov bx, list
    mscdex 1501h
    mov eax, [list + 6]
    mov [header], eax
"""
MACROS = """
%macro mscdex 1-2 4
    mov ax, %1
    mov cx, %2
    int 2Fh
%endmacro
%macro send 2                   ; a command, and its transfer address
    mov byte [packet + 2], %1
    mov word [packet + 14], %2
    mov [packet + 16], ds
    mov bx, packet
%endmacro
%macro sectors 3                ; a drive, CX and DX
    mov al, %1
    mov cx, %2
    mov dx, %3
    int 25h
    carry
    popf
%endmacro
%macro words 2
%assign at_ 0
%rep %2
    hex [%1 + at_]
%assign at_ at_ + 2
%endrep
%endmacro
"""
COMMON = """
far_call:
    push bp
    mov bp, 6
.entry:
    push si
    lfs si, [header]
    mov si, [fs:si + bp]
    mov [target], si
    mov [target + 2], fs
    pop si
    call far [target]
    add bp, 2
    cmp bp, 8
    je .entry
    pop bp
    ret
header: dd 0
target: dd 0
path: db "\\data.bin", 0
missing: db "\\nothing", 0
name: db "MSCD002", 0
packet: db 13
    times 39 db '?'
list: times 130 db 0
block: times 2100 db '?'
"""
LOCK = "mov word [block], 0101h\nsend 0Ch, block\nmscdex 1510h\nhex [packet + 3]\n"
PROGRAMS = {
    "check": """
        push 0DADAh
        mscdex 1100h
        pop bx
        hex ax, bx
        mov dx, 1234h
        mscdex 1500h
        hex ax, bx, cx, dx
        mscdex 150Ch
        hex bx
        mscdex 150Bh, 2
        hex ax, bx, cx, dx
        mscdex 150Bh
        cmp ax, 1
        carry
        mov bx, block
        mscdex 150Dh
        words block, 2""",
    "absent": "\n".join(f"mscdex {ax}\nhex ax" for ax in (0x1600, 0x4300, 0x1687, 0x1000, 0x1680)),
    "errors": """
        mov bx, block
        mscdex 1505h, 2
        carry
        hex ax
        mscdex 1509h
        carry
        hex ax
        mov bx, 2
        mscdex 150Eh
        carry
        hex ax
        mov bx, 1
        mov dx, 0305h
        mscdex 150Eh
        carry
        hex ax, dx
        xor bx, bx
        mscdex 150Eh
        carry
        hex dx
        mov bx, missing
        mov si, ds
        mov di, block
        mscdex 150Fh
        carry
        hex ax
        mov si, 100h
        mov dx, 1
        mscdex 1508h
        carry
        hex ax""",
    "vtoc": """
        mov bx, block
        mscdex 1502h
        words block, 3
        xor dx, dx
        mscdex 1505h
        hex ax
        words block, 2
        inc dx
        mscdex 1505h
        hex ax""",
    # Reads DATA.BIN by 1508h and then by READ LONG, and shows its ends and the word behind.
    "read": """
        mov bx, path
        mov si, ds
        mov di, block
        mscdex 150Fh, 104h
        hex ax, [block + 5], [block + 7], [block + 9]
        mov ax, 4000h
        mov es, ax
        mov bx, 10h
        xor si, si
        mov di, [block + 1]
        mov dx, 80
        mscdex 1508h
        call show
        push ds
        pop es
        send 80h, 10h
        mov word [packet + 16], 4000h
        mov byte [packet + 13], 0
        mov word [packet + 18], 80
        mov eax, [block + 1]
        mov [packet + 20], eax
        mov dword [packet + 24], 0
        mscdex 1510h
        call show
        words packet, 10
        exit
    show:
        push 4000h
        pop fs
        push 6800h
        pop gs
        hex [fs:10h], [gs:0Eh], [gs:10h]
        mov word [fs:10h], 0
        mov word [gs:0Eh], 0
        mov word [gs:10h], 0AAAAh
        ret""",
    "farcall": FIND + """
        hex [header]
        les di, [header]
        hex [es:di + 4], [es:di + 20]
        push ds
        pop es
        mov byte [block], 0
        mov byte [packet + 1], 0
        send 3, block
        mov eax, 12345678h
        mov cx, 0C0DEh
        call far_call
        hex ax, cx, [packet + 3], [block + 5]
        mov eax, [block + 1]
        sub eax, [header]
        cmp eax, 1
        carry
        send 0, block
        call far_call
        hex [packet + 3]
        send 80h, block
        mov byte [packet + 13], 0
        mov word [packet + 18], 0FFFFh
        call far_call
        hex [packet + 3], [packet + 18]""",
    "chain": """
        dos 52h
        add bx, 22h
    .next:
        test byte [es:bx + 5], 80h
        jz .block
    %assign i 10
    %rep 8
        putc [es:bx + i]
    %assign i i + 1
    %endrep
        jmp .on
    .block:
        hex [es:bx + 10]
        mov [header], bx
        mov [header + 2], es
    .on:
        les bx, [es:bx]
        cmp bx, -1
        jne .next
        newline
        push ds
        pop es
        mov byte [packet + 1], 0
        send 2, block
        call far_call
        lfs si, [packet + 18]
        hex [packet + 3], [fs:si]
        send 4, block
        mov dword [packet + 18], 1
        call far_call
        hex [packet + 3], [block + 510], [block + 512]
        mov byte [packet + 1], 1
        call far_call
        hex [packet + 3]""",
    "ioctl": """
        mov dx, name
        dos 3D02h
        mov bx, ax
        mov byte [block], 7
        mov byte [block + 1], 0
        mov dx, block
        mov cx, 4
        dos 4402h
        carry
        hex ax, [block + 2], [block + 4]""",
    # Renames the first file on C: by rewriting a sector of its root directory.
    "rename": """
        dos 52h
        add bx, 22h
    .next:
        les bx, [es:bx]
        test byte [es:bx + 5], 80h
        jnz .next
        mov [header], bx
        mov [header + 2], es
        push ds
        pop es
        mov byte [packet + 1], 0
        mov dword [packet + 18], 1
    .sector:
        inc word [packet + 20]
        send 4, block
        call far_call
        mov di, block
    .entry:
        cmp dword [di], "OLD "
        je .found
        add di, 32
        cmp di, block + 512
        jb .entry
        jmp .sector
    .found:
        mov dword [di], "NEW "
        send 8, block
        call far_call
        hex [packet + 3]""",
    "subchan": """
        mov byte [block], 0Dh
        mov dword [block + 1], 0200h
        mov word [block + 5], block + 100
        mov [block + 7], ds
        mov dword [block + 9], 2
        send 3, block
        mscdex 1510h, 21
        mov ax, [block + 5]
        sub ax, block
        and word [block + 100], 3F3Fh   ; R to W; the bits of P and Q are undefined
        and word [block + 290], 3F3Fh
        hex [packet + 3], ax, [block + 98], [block + 100], [block + 290], [block + 292]""",
    # INT 25h: the boot sector in both forms, then past the end, a CD, and no drive.
    "absolute": """
        mov bx, block
        sectors 2, 1, 0
        hex [block + 510], [block + 512]
        mov dword [packet], 0
        mov word [packet + 4], 1
        mov word [packet + 6], block + 2
        mov [packet + 8], ds
        mov bx, packet
        sectors 2, 0FFFFh, 0
        hex [block + 512], sp
        mov bx, block
        sectors 2, 1, 0FFF0h
        hex ax
        sectors 3, 1, 16
        hex ax
        dos 59h
        hex ax
        sectors 225, 1, 0
        hex ax""",
    "lock": LOCK,
    "lockbad": LOCK + "ud2",
    "lockhang": LOCK + "puts 'locked', 13, 10\njmp $",
}


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    files = {f"{name}.com": com(MACROS + code, COMMON) for name, code in PROGRAMS.items()}
    return master(tmp_path_factory.mktemp("devices") / "disc.iso",
                  {**files, "data.bin": DATA, "ABC": "ours"}, "-copyright", "ABC")


@pytest.fixture(scope="module")
def machine(boot_for_module, disc):
    machine = boot_for_module(disc, memory_mib=16)
    machine.run("device RAMDISK.SYS")
    return machine


def drive(machine):
    return next(each for each in machine.monitor.qmp("query-block")
                if each["qdev"] == str(DISC_POSITION))


@pytest.mark.parametrize("program, expected", [
    ("check", "11FF ADAD 1500 0002 0003 1234 0217 0000 ADAD 0002 1234 - 0403 3F3F"),
    ("absent", "1600 4300 1687 1000 1600"),
    ("errors", "C 000F C 0001 C 0001 C 0001 0000 - 0100 C 0002 C 0015"),
    ("vtoc", "4241 0043 3F3F 0001 4301 3044 00FF"),
    ("farcall", "0000 C800 0105 5678 C0DE 0100 3F3F C 0100 810C 0000"),
    ("ioctl", "- 0004 0800 3F3F"),
    ("absolute", "- AA55 3F3F - AA55 FFFE C 0408 C 0201 0032 C 0201"),
])
def test_registers_and_buffers(machine, program, expected):
    assert machine.run(f"E:/{program}.com").split() == expected.split()


def test_reads_past_64_kib_leave_the_rest_alone(machine):
    first, last = (f"{word:04X}" for word in struct.unpack("<2H", DATA[:2] + DATA[-2:]))
    assert machine.run("E:/read.com").split() == [
        "0001", "0800", "8000", "0002", first, last, "0000", first, last, "AAAA",
        "000D", "0080", "3F01", "3F3F", "3F3F", "3F3F", "003F", "0010", "4000", "0050"]


def test_chain_holds_every_device_and_a_disk_can_be_called(machine):
    names, answers = machine.run("E:/chain.com").splitlines()
    assert names.split() == ["NUL", "CON", "AUX", "PRN", "CLOCK$", "MSCD001", "MSCD002", "0001"]
    assert answers.split() == ["0100", "0200", "0100", "AA55", "3F3F", "8101"]


def test_the_file_system_sees_a_programs_sector_write(machine):
    machine.run("echo text > C:/OLD")
    assert machine.run("E:/rename.com").split() == ["0100"]
    assert machine.run("cat C:/NEW") == "text\n"


def test_sub_channels_go_to_the_address_in_the_control_block(machine):
    machine.run("attach V: /demo/demo.cue")
    answer = machine.run("E:/subchan.com")
    machine.run("detach V:")
    assert answer.split() == ["0100", "0064", "3F3F", "0000", "0000", "3F3F"]


def test_ctrl_c_releases_a_programs_door_lock(machine):
    machine.send("E:/lockhang.com\r")
    machine.wait_for("0100 locked")
    assert drive(machine)["locked"]
    machine.send("\x03")
    machine.wait_for_prompt()
    assert not drive(machine)["locked"]


def test_a_fault_releases_only_the_programs_own_lock(machine):
    assert "invalid opcode" in machine.run("E:/lockbad.com")
    assert not drive(machine)["locked"]
    assert machine.run("E:/lock.com").split() == ["0100"]  # as a lock utility, which ends well
    assert drive(machine)["locked"]
    assert "invalid opcode" in machine.run("E:/lockbad.com")
    assert drive(machine)["locked"]
    machine.run("unlock E:")


def test_a_program_on_an_empty_drive_is_not_an_unknown_command(boot):
    assert "no disc" in boot(drives={DISC_POSITION: Drive(None)}).run("E:/tools/cdinfo")


def test_tray_moves(machine):
    assert machine.run("/dos/tray.com e") == "The tray is open.\n"
    assert drive(machine)["tray_open"]
    assert machine.run("/dos/tray.com E:") == "The tray is closed.\n"
    assert not drive(machine)["tray_open"]
    assert "no such CD drive" in machine.run("/dos/tray.com Q")
