"""DOS calls a program's own handlers: Ctrl-C, critical errors, idling, and resident code.
Registers and stacks are those of MS-DOS, as its programmer's reference gives them."""
import pytest

from harness import DISC_POSITION, Drive
from harness.dos import com, program_disc

WAIT = "puts 'going'\ndos 8\nputc al"
POLL = "puts 'going'\n.again: dos 0Bh\njmp .again"
OPEN_ON_E = "mov dx, path\nmov si, 1234h\ndos 3D00h\ncarry\nhex ax, si, sp"


def with_handler(vector, code, handler):
    return com(f"mov dx, handler\ndos 25{vector:02X}h\n{code}",
               f'handler:\n{handler}\ncalls: dw 0\npath: db "E:\\FILE", 0')


def resident(vector, handler, code=""):
    return com(f"""dos 35{vector:02X}h
        mov [old], bx
        mov [old + 2], es
        {code}
        mov dx, handler
        dos 25{vector:02X}h
        mov dx, last
        int 27h""", f'handler:\n{handler}\nold: dd 0\nlog: db "C:\\LOG", 0\nlast:')


# Each with what it prints after one Ctrl-C, which ends it.
INTERRUPTED = {
    "TIDY.COM": (with_handler(0x23, POLL, "puts 'tidy'\nexit"), "^C\ntidy"),
    "CARRY.COM": (with_handler(0x23, WAIT + "\nputs 'never'", "puts 'no'\nstc\nretf"), "^C\nno"),
    "DEAF.COM": (with_handler(0x23, WAIT, "puts 'deaf'\nstc\niret"), "^C\ndeaf"),
    "FLAG.COM": (with_handler(0x23, """puts 'going'
.again: dos 0Bh
        cmp word [calls], 0
        je .again
        hex sp""", "inc word [cs:calls]\nclc\nretf"), "^C\nFFFE"),
    "STUCK.COM": (with_handler(0x23, WAIT, "cli\njmp $"), "^C"),
}
CRITICAL = {
    # The drive, what is allowed, the error, the driver's attributes, and the caller's AX and SI.
    "FAIL.COM": (with_handler(0x24, OPEN_ON_E, """mov es, bp
        mov bp, sp
        and ah, 0B9h
        hex ax, di, [es:si + 4], [bp + 6], [bp + 14]
        mov al, 3
        iret"""), "1804 0002 C800 3D00 1234 C 0015 1234 FFFE"),
    "RETRY.COM": (with_handler(0x24, OPEN_ON_E + "\nhex [calls]", """inc word [cs:calls]
        mov al, 1
        cmp word [cs:calls], 3
        jb .end
        mov al, 0
.end:   iret"""), "C 0015 1234 FFFE 0003"),
    # As Turbo Pascal's does, it returns straight to the caller, with a code of its own.
    "DIRECT.COM": (with_handler(0x24, OPEN_ON_E, """add sp, 8
        lea ax, [di + 150]
%rep 3
        pop bx
%endrep
        pop si
%rep 2
        pop bx
%endrep
        pop ds
        pop es
        stc
        retf 2"""), "C 0098 1234 FFFE"),
    "SILENT.COM": (with_handler(0x24, """mov si, path
        mov bx, 2000h
        mov dx, 1
        dos 6C00h
        hex ax
        mov byte [path], 'D'
        """ + OPEN_ON_E, "exit"), "0015 C 0002 1234 FFFE"),
}
OTHERS = {
    "ABORT.COM": with_handler(0x24, OPEN_ON_E, "mov al, 2\niret"),
    "PROMPT.COM": with_handler(0x23, WAIT + "\njmp start", "mov sp, 0FFFEh\njmp start"),
    "POLLER.COM": with_handler(0x23, POLL, "jmp start"),
    "TWO.BAT": "@echo off\ntidy\necho second\n",
    "IDLE.COM": with_handler(0x28, "dos 34h\nhex [es:bx]\ndos 8\nhex [es:bx]", """
        mov byte [cs:handler], 0CFh
        hex [es:bx]
        puts 'idle '
        iret"""),
    "HELLO.COM": com("puts 'hello'"),
    "WATCH.COM": resident(0x21, "pushf\ncall far [cs:old]\nretf 2"),
    "UNKNOWN.COM": com("dos 0F7h"),
    "SCRIBBLE.COM": com("dos 3521h\nmov word [es:bx], 0B0Fh\ndos 30h"),
    "BROKEN.COM": resident(0x21, "ud2"),
    "SPIN.COM": resident(0x2F, "puts 'going'\njmp $"),
    "ASK.COM": com("mov ax, 1500h\nint 2Fh"),
    "LOGGER.COM": resident(0x60, """mov bx, cs
        dos 50h
        mov bx, 5
        mov cx, 1
        dos 40h
        retf 2""", "mov dx, log\nxor cx, cx\ndos 3Ch"),
    "VICTIM.COM": com("""mov dx, name
        xor cx, cx
        dos 3Ch
        int 60h
        carry
        hex ax
        mov bx, cs
        dos 50h""", r'name: db "C:\MINE", 0'),
}


@pytest.fixture(scope="module")
def pc(boot_for_module, tmp_path_factory):
    """The programs are on C:, and E: is empty."""
    files = {name: program for name, (program, _) in (INTERRUPTED | CRITICAL).items()} | OTHERS
    disc = program_disc(tmp_path_factory.mktemp("handlers"), files)
    machine = boot_for_module(drives={DISC_POSITION: Drive(disc)}, memory_mib=16)
    for command in "device RAMDISK 256", "copy E:/ C:/DOS", "eject E:", "C:", "cd C:/DOS":
        assert "error" not in machine.run(command)
    return machine


def interrupt(pc, command):
    pc.send(command + "\r")
    pc.wait_for("going")
    pc.send("\x03")


@pytest.mark.parametrize("name", INTERRUPTED)
def test_ctrl_c_calls_the_handler_and_ends_the_program(pc, name):
    interrupt(pc, name)
    assert pc.wait_for_prompt().split() == [*INTERRUPTED[name][1].split(), "error:", "cancelled"]


def test_a_program_may_go_back_to_its_prompt_until_a_second_ctrl_c(pc):
    interrupt(pc, "prompt")
    pc.wait_for("going")
    pc.send("x")
    pc.wait_for("xgoing")
    pc.send("\x03")
    pc.wait_for("going")
    pc.send("\x03")
    assert pc.wait_for_prompt().strip() == "error: cancelled"


def test_a_job_cannot_outlive_its_kill(pc):
    assert "killed" in pc.run("poller &") + pc.run("kill 1") + pc.run("wait")


def test_ctrl_c_stops_a_batch_file_whatever_the_handler_does(pc):
    interrupt(pc, "two")
    assert "second" not in pc.wait_for_prompt()


@pytest.mark.parametrize("name", CRITICAL)
def test_critical_error_handler(pc, name):
    assert pc.run(name).strip() == CRITICAL[name][1]


def test_an_abort_names_the_drives_trouble(pc):
    assert "no disc" in pc.run("abort")


def test_dos_is_busy_and_idles_while_it_waits_for_a_key(pc):
    pc.send("idle\r")
    pc.wait_for("..00 ..01 idle")
    pc.send("x")
    assert pc.wait_for_prompt().strip()[2:] == "00"


def test_a_broken_resident_program_is_removed(pc):
    assert pc.run("broken") == ""
    assert "in a resident program; they have all been removed" in pc.run("hello")
    assert pc.run("hello") == "hello\n"


def test_a_sound_resident_program_outlasts_the_faults_of_others(pc):
    pc.run("watch")
    assert "resident" not in pc.run("unknown")
    assert "invalid opcode" in pc.run("scribble")
    assert "WATCH" in pc.run("resident")
    pc.run("resident clear")


def test_a_resident_program_that_loops_is_pointed_out(pc):
    pc.run("spin")
    interrupt(pc, "ask")
    assert "`resident clear`" in pc.wait_for_prompt()
    pc.run("resident clear")


def test_a_resident_programs_handle_does_not_reach_a_later_programs_file(pc):
    pc.run("logger")
    assert pc.run("victim").split() == ["C", "0006"]
    pc.run("resident clear")
