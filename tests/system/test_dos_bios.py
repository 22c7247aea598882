"""The BIOS that DOS programs get. Expected values are those of IBM's BIOS and the chips' sheets."""
import re

import pytest

from harness import DISC_POSITION, Drive, dos, eventually
from harness.monitor import TEXT_SCREEN

MACROS = r"""
%macro bios 2-5                 ; interrupt, AX, BX, CX, DX
%if %0 > 2
    mov bx, %3
%endif
%if %0 > 3
    mov cx, %4
%endif
%if %0 > 4
    mov dx, %5
%endif
    mov ax, %2
    int %1
%endmacro
%macro outb 2
    mov dx, %1
    mov al, %2
    out dx, al
%endmacro
%macro hook 2                   ; the old vector goes to `old`
    push dword [fs:%1 * 4]
    pop dword [old]
    push cs
    push word %2
    pop dword [fs:%1 * 4]
%endmacro
%macro next_tick 0
    mov ax, [fs:46Ch]
%%same:
    cmp ax, [fs:46Ch]
    je %%same
%endmacro
    push 0
    pop fs
    push 0B800h
    pop gs
"""

ECHO_KEYS = """
    puts "ready", 13, 10
again:
    bios 16h, {function}
    cmp al, '.'
    je done
    hex ax
    jmp again
done:
"""

PROGRAMS = {
    "shifts": """
    puts "ready", 13, 10
early:
    test byte [fs:417h], 8
    jz early
    bios 16h, 0
    hex ax, [fs:417h]
late:
    test byte [fs:417h], 8
    jnz late
""",
    "scrolls": """
    mov si, 8
line:
    bios 10h, 0601h, 0700h, 0, 184Fh
    mov byte [gs:24 * 160], 'a'
    mov byte [gs:24 * 160 + 40], 'b'
    next_tick
    dec si
    jnz line
""",
    "psp": """
    dos 5D06h
    dos 62h
    sub bx, [si + 10h]
    hex bx
    push word [si + 10h]
    mov word [si + 10h], 1234h
    dos 62h
    pop word [si + 10h]
    hex bx
    bios 2Fh, 1203h
    dos 52h
    mov ax, ds
    mov dx, es
    sub ax, dx
    les bx, [es:bx + 4]
    hex ax, [es:bx]
""",
    "ident": """
    int 11h
    hex ax
    int 12h
    hex ax
    bios 10h, 0F00h
    hex ax, [fs:44Ah], [fs:463h]
    bios 10h, 1A00h
    hex bx
    bios 10h, 1200h, 10h
    hex bx
    bios 33h, 0
    hex ax
    bios 15h, 8800h
    hex ax
    bios 15h, 0E801h
    carry
    bios 15h, 0C000h
    hex [es:bx + 2]
""",
    "text": r"""
    puts "caf", 82h, 9, 0C9h, 1, 7Fh, 1Bh, "c", 13, 10
    mov cx, 100
wide:
    bios 10h, 0E00h + 'x'
    loop wide
    bios 29h, '!'
    bios 10h, 0300h, 0
    mov si, dx
    dec dl
    mov ah, 2
    int 10h
    bios 10h, 0800h
    mov di, ax
    bios 10h, 0200h, 0, 0, si
    newline
    and si, 0FFh
    hex si, di
""",
    "tabs": """
    times 11 db 0B0h, 9, 0CDh, 29h  ; MOV AL, 9; INT 29h
    puts "end"
""",
    "many": """
    mov cx, 60
line:
    hex cx
    newline
    loop line
""",
    "ansi": r"""
    puts 27, "[2J", 27, "[3;5H", 27, "[1;33;44mHi", 27, "]0;x"
    bios 16h, 0
""",
    "draw": r"""
    bios 10h, 3
    bios 10h, 0600h, 1F00h, 0, 184Fh
    mov word [gs:0], 1EC9h
    mov word [gs:2], 1E1Bh
    mov word [gs:3998], 4FBCh
    bios 10h, 0200h, 0, 0, 0A05h
    bios 10h, 0900h + '=', 2Ah, 3
    mov bp, title
    bios 10h, 1301h, 70h, 6, 0B05h
    bios 10h, 0601h, 1F00h, 0900h, 0C4Fh
    bios 10h, 0100h, 0, 2000h
    bios 16h, 0
    exit
title: db "Player"
""",
    "pages": """
    bios 10h, 3
    bios 10h, 0200h, 100h, 0, 0203h
    bios 10h, 0900h + 'P', 107h, 1
    mov si, [gs:1000h + (2 * 80 + 3) * 2]
    bios 10h, 0501h
    outb 3D4h, 0Fh
    inc dx
    in al, dx
    movzx di, al
    bios 10h, 0200h, 100h, 0, 0FFFFh
    bios 10h, 0900h + '#', 0FF07h, 0FFFFh
    bios 10h, 07FFh, 0, 0FFFFh, 0FFFFh
    bios 10h, 0500h
    hex si, di
""",
    "graphics": "bios 10h, 13h",
    "keys": ECHO_KEYS.format(function="1000h"),
    "oldkeys": ECHO_KEYS.format(function="0"),
    "peek": """
poll:
    bios 16h, 0100h
    jz poll
    hex ax
    next_tick
""",
    "ring": """
    next_tick
    bios 16h, 0500h, 0, 1234h
    bios 16h, 0
    hex ax
empty:
    mov bx, [fs:41Ah]
    cmp bx, [fs:41Ch]
    je empty
    hex [fs:400h + bx]
    add word [fs:41Ah], 2
""",
    "irq1": """
    hook 9, handler
    puts "ready", 13, 10
    bios 16h, 0
    hex ax
more:
    hlt
    cmp word [count], 8
    jb more
    hex [codes], [codes + 2], [codes + 4], [codes + 6]
    exit
handler:
    pusha
    in al, 60h
    mov bx, [cs:count]
    mov [cs:codes + bx], al
    add word [cs:count], 2
    popa
    jmp far [cs:old]
codes: times 16 dw 0
""",
    "ticks": """
    next_tick
    hook 1Ch, handler
    mov si, [fs:46Ch]
    bios 15h, 8600h, 0, 7, 0A120h   ; half a second
    bios 1Ah, 0
    sub dx, si
    hex dx, [count]
    outb 21h, 0FFh
    mov word [count], 0
    next_tick
    next_tick
    hex [count]
    bios 1Ah, 0100h, 0, 18h, 0AFh
    bios 15h, 8600h, 0, 1, 0
    bios 1Ah, 0
    hex ax, cx
    exit
handler:
    inc word [cs:count]
    iret
""",
    "clock": """
    bios 1Ah, 0
    hex cx, dx
    bios 1Ah, 0200h
    hex cx, dx
    bios 1Ah, 0400h
    outb 70h, 9
    in al, 71h
    mov ah, ch
    hex cx, ax
""",
    "timer": """
    outb 43h, 0B0h                  ; counter 2 counts down once, for 10 ms
    outb 42h, 9Ch
    outb 42h, 2Eh
    outb 61h, 1
counting:
    in al, 61h
    test al, 20h
    jz counting
    mov ah, al
refresh:
    in al, 61h
    xor al, ah
    test al, 10h
    jz refresh
    mov dx, 3DAh
retrace:
    in al, dx
    test al, 8
    jz retrace
    hook 8, handler
    outb 43h, 34h                   ; four times the usual rate
    outb 40h, 0
    outb 40h, 40h
    next_tick
    mov word [count], 0
    mov cx, 4
waiting:
    next_tick
    loop waiting
    outb 43h, 0
    in al, 40h
    mov ah, al
    in al, 40h
    xchg al, ah
    hex [count], ax
    exit
handler:
    inc word [cs:count]
    jmp far [cs:old]
""",
    "pascal": """
    xor ax, ax
    xor dx, dx
    not ax
    not dx
    mov cx, 55
    div cx
    hex ax
""",
    "job": """
    bios 10h, 3
    bios 10h, 0E00h + '@'
    bios 16h, 0
""",
    "isa": """
    outb 226h, 1
    in al, dx
    cbw
    hex ax
""",
    "ide": "outb 177h, 0A0h",
    "dma": "outb 0C008h, 1",
    "pci": "outb 0CF8h, 0",
}


@pytest.fixture(scope="module")
def pc(boot_for_module, tmp_path_factory):
    files = {f"{name}.com": dos.com(MACROS + code, "old: dd 0\ncount: dw 0")
             for name, code in PROGRAMS.items()}
    disc = dos.program_disc(tmp_path_factory.mktemp("bios"), files)
    machine = boot_for_module(drives={DISC_POSITION: Drive(disc)}, memory_mib=16)
    machine.run("E:")
    return machine


def numbers(output):
    return [int(word, 16) for word in output.split()]


def cell(pc, row, column):
    return int.from_bytes(pc.monitor.memory(TEXT_SCREEN + (row * 80 + column) * 2, 2), "little")


def start(pc, name):
    pc.send(f"{name}.com\r")
    pc.wait_for("ready\r\n")


def test_the_machine_is_an_at_with_a_colour_vga(pc):
    assert pc.run("ident.com").split() == \
        "0022 0280 5003 0050 03D4 0008 0003 0000 0000 C 01FC".split()


def test_printed_text_is_only_text_and_can_be_read_back(pc):
    mark = len(pc.transcript)
    pc.run("text.com")
    expected = "café\t╔☺⌂←c\r\n" + "x" * 100 + "!\r\n0015 0721 \r\n"
    assert f"text.com\r\n{expected}E:".encode() in pc.transcript[mark:]


def test_a_tab_at_the_edge_stays_a_tab(pc):
    assert pc.run("tabs.com") == "\t" * 11 + "end\n"


def test_text_scrolls_on_with_the_shell_s_screen(pc):
    mark = len(pc.transcript)
    assert numbers(pc.run("many.com")) == list(range(60, 0, -1))
    assert b"\x1b" not in pc.transcript[mark:]
    eventually(lambda: pc.monitor.screen_text().endswith("0002\n0001\nE:\\>"))


def test_ansi_sequences_are_interpreted_and_others_are_drawn(pc):
    pc.send("ansi.com\r")
    pc.wait_for("←]0;x")
    eventually(lambda: cell(pc, 2, 4) == 0x1E00 + ord("H"))
    pc.send(" ")
    pc.wait_for_prompt()


def test_a_full_screen_shows_on_both_sides_and_ends_plain(pc):
    mark = len(pc.transcript)
    pc.send("draw.com\r")
    pc.wait_for("╝")
    eventually(lambda: cell(pc, 24, 79) == 0x4FBC)
    assert [cell(pc, 0, 0), cell(pc, 0, 1)] == [0x1EC9, 0x1E1B]
    assert [cell(pc, 9, 7), cell(pc, 10, 5)] == [0x2A00 + ord("="), 0x7000 + ord("P")]
    assert cell(pc, 11, 5) >> 12 == 1
    pc.send(" ")
    pc.wait_for_prompt()
    sent = pc.transcript[mark:].decode()
    assert "\x1b[0;93;44m╔←" in sent
    assert re.search(r"\x1b\[0m\x1b\[\?25h\x1b\[r\x1b\[25H\r\nE:\\> $", sent)
    eventually(lambda: cell(pc, 24, 20) == 0x0720)


def test_pages_and_wild_positions(pc):
    assert pc.run("pages.com").split()[-2:] == ["0750", "00A3"]


def test_alt_is_held_around_its_key(pc):
    start(pc, "shifts")
    pc.send("\x1b[120;3u")
    assert numbers(pc.wait_for_prompt()) == [0x2D00, 0x0008]


def test_scrolling_the_buffer_is_still_a_stream(pc):
    pc.run("many.com")  # down to the last row
    mark = len(pc.transcript)
    assert pc.run("scrolls.com").count("a" + " " * 19 + "b") == 8
    assert b"\x1b" not in pc.transcript[mark:]


def test_dos_s_own_data_can_be_used_directly(pc):
    assert numbers(pc.run("psp.com")) == [0, 0x1234, 0, 0xFFFF]


def test_a_graphics_mode_is_named(pc):
    assert pc.run("graphics.com").startswith("error: ")
    assert "video mode 13h" in pc.transcript[-200:].decode()


def test_terminal_keys_have_their_scan_codes(pc):
    keys = {"a": 0x1E61, "A": 0x1E41, "?": 0x353F, "\r": 0x1C0D, "\x7f": 0x0E08, "\t": 0x0F09,
            "\x01": 0x1E01, "é": 0x0082, "α": 0x00E0, "\x1b[A": 0x48E0, "\x1b[6~": 0x51E0,
            "\x1b[1;5D": 0x73E0, "\x1bOP": 0x3B00, "\x1b[21~": 0x4400, "\x1b[24~": 0x8600,
            "\x1b[99~z": 0x2C7A, "\x1b": 0x011B}
    start(pc, "keys")
    pc.send("".join(keys))
    assert numbers(pc.wait_for("011B ")) == list(keys.values())
    pc.send(".")
    pc.wait_for_prompt()


def test_the_keyboard_through_the_old_function(pc):
    start(pc, "oldkeys")
    for keys in [["up"], ["f11"], ["f2"], ["shift", "f1"], ["alt", "x"], ["esc"], ["dot"]]:
        pc.monitor.press(*keys)
    assert numbers(pc.wait_for_prompt()) == [0x4800, 0x3C00, 0x5400, 0x2D00, 0x011B]


def test_a_key_that_is_only_looked_at_stays_for_the_shell(pc):
    pc.send("peek.com\rident.com\r")
    assert "1769" in pc.wait_for("01FC")
    pc.wait_for_prompt()


def test_a_program_can_take_keys_from_the_ring_itself(pc):
    pc.send("ring.com\rqident.com\r")
    assert "1234 1071" in pc.wait_for("01FC")
    pc.wait_for_prompt()


def test_a_keyboard_handler_sees_keys_go_down_and_up(pc):
    start(pc, "irq1")
    pc.send("A")
    assert numbers(pc.wait_for_prompt()) == [0x1E41, 0x2A, 0x1E, 0x9E, 0xAA]


def test_ticks_reach_a_hook_unless_masked_and_wrap_at_midnight(pc):
    ticks, calls, masked_calls, midnight, high_word = numbers(pc.run("ticks.com"))
    assert 9 <= ticks <= 11 and 8 <= calls <= 11
    assert (masked_calls, midnight, high_word) == (0, 1, 0)


def test_the_tick_count_and_the_cmos_clock_agree(pc):
    high, low, time, seconds, year, cmos_year = pc.run("clock.com").split()
    by_clock = int(time[:2]) * 3600 + int(time[2:]) * 60 + int(seconds[:2])
    by_ticks = int(high + low, 16) * 65536 / 1193182
    assert (by_clock - by_ticks + 3) % 86400 < 6
    assert year == cmos_year and int(year) > 2020


def test_the_timer_can_be_programmed_and_read(pc):
    interrupts, counter = numbers(pc.run("timer.com"))
    assert 14 <= interrupts <= 18
    assert 0 < counter <= 0x4000


def test_turbo_pascal_s_calibration_does_not_overflow(pc):
    assert pc.run("pascal.com").split() == ["FFFF"]


def test_a_job_has_no_screen_and_no_keys(pc):
    mark = len(pc.transcript)
    output = pc.run("job.com &") + pc.run("wait")
    assert "@" in output and "a background job cannot read the console" in output
    assert b"\x1b" not in pc.transcript[mark:]


def test_an_empty_port_floats_and_is_logged_once(pc):
    assert pc.run("isa.com").split() == ["FFFF"]
    assert pc.run("log").count("port 226h") == 1


@pytest.mark.parametrize("name, port", [("ide", "177h"), ("dma", "C008h"), ("pci", "CF8h")])
def test_the_driver_s_ports_are_refused(pc, name, port):
    assert re.match(f"error: .*Pitland's own driver owns.*{port}", pc.run(f"{name}.com"))
