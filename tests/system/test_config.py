"""CONFIG.SYS, AUTOEXEC.BAT and batch files."""
import os
import re
import subprocess

import pytest

from harness import Drive, Position, master, write_tree

CONFIG = """rem Grüße
device = atapicd.sys /d:first /pio
DEVICE=C:\\DOS\\ATAPICD.SYS /D:SECOND/DMA
; a RAM disk
DeviceHigh=RAMDISK.SYS 1024
device VIRTCD "my größe" /D:FOLDER /L:V
BUFFERS = 30,0
INSTALL=C:\\DOS\\MSCDEX.EXE /D:FIRST /D:SECOND /L:R /M:8
LASTDRIVE=w
"""
FROM_A_DOS_DISK = """[menu]
menuitem=cd, Start with CD-ROM support
[cd]
device=ramdisk.sys 64
[common]
DEVICE=C:\\DOS\\HIMEM.SYS /TESTMEM:OFF
DOS=HIGH,UMB
FILES=40
SHELL=C:\\COMMAND.COM /P
BUFFERS=many
LASTDRIVE=7
DEVICE=
DEVICE=ATAPICD /D:CON
DEVICE=ATAPICD /U:9
DEVICE=RAMDISK huge
\x1b[2J=1
DEVICE=ATAPICD /U:1 /D:WORKS
MSCDEX /D:WORKS /L:Q
"""
BATCH_FILES = {
    "flow.bat": """@echo off
        :: a remark with "one quote > nowhere
        if "%1"=="" goto none
        IF NOT EXIST %1 ECHO no %1 at 100%%
        if exist E:\\NUL call E:\\inner.bat %2
        cat missing
        if errorlevel 1 goto :end
        :none
        echo none
        :END
        echo.done""",
    "inner.bat": "echo inner %1\x1b",
    "self.bat": "@%0",
    "deep.bat": "@copy E:/inner.bat nul >> nul\n@crc32 E:/*/../*.none\n@%0 > nul",
    "loop.bat": "@echo started\n:again\n@goto again",
    "lost.bat": "@goto nowhere\n@echo not reached",
    "CONFIG.SYS": "DEVICE=RAMDISK 64", "AUTOEXEC.BAT": "echo obeyed",
}


def hard_disk(folder, files):
    image = folder / "disk.img"
    subprocess.run(["mformat", "-C", "-T", "8192", "-i", image, "::"], check=True)
    subprocess.run(["mcopy", "-s", "-i", image, *write_tree(folder / "c", files).iterdir(), "::"],
                   check=True, env=os.environ | {"LC_ALL": "C.UTF-8"})
    return {Position(0, 0): Drive(image, hard_disk=True)}


def letters(machine):
    return dict(re.findall(r"^(\w+) .* ([A-Z]):$", machine.run("devices"), re.MULTILINE))


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("config") / "disc.iso", BATCH_FILES, "-R")


@pytest.fixture(scope="module")
def machine(boot_for_module, disc):
    return boot_for_module(disc)


@pytest.mark.parametrize("saved", [
    CONFIG.replace("\n", "\r\n").encode("cp437") + b"\x1aDEVICE=JUNK", CONFIG.encode("utf-16")],
    ids=["dos", "utf-16"])
def test_the_files_on_c_are_obeyed(boot, disc, tmp_path, saved):
    machine = boot(disc, drives=hard_disk(tmp_path, {
        "config.sys": saved, "my größe/a.txt": "hello\n",
        "autoexec.bat": "@ECHO OFF\r\nLH C:\\DOS\\MSCDEX.EXE /d:folder /l:u\r\ncat U:a.txt".encode(
            "utf-8-sig")}))
    assert "error" not in machine.banner and machine.banner.endswith("\nhello\n")
    assert machine.prompt == "R:\\> "
    assert letters(machine).items() >= {"FIRST": "R", "SECOND": "S", "FOLDER": "U"}.items()
    drives = machine.run("drives")
    assert re.findall(r"^([A-Z]): ", drives, re.MULTILINE) == list("CFRSU")
    assert re.search("R: .*PIO", drives) and re.search("S: .*DMA", drives)
    assert "LASTDRIVE" in machine.run("attach X: blank")
    assert machine.run("detach U:") == ""


def test_bad_lines_are_reported_by_number_and_the_boot_goes_on(boot, tmp_path):
    machine = boot(drives=hard_disk(tmp_path, {
        "CONFIG.SYS": FROM_A_DOS_DISK, "AUTOEXEC.BAT": "@PROMPT $p$g\necho last"}))
    numbers = re.findall(r"^error: C:\\CONFIG.SYS: line (\d+): ", machine.banner, re.MULTILINE)
    assert list(map(int, numbers)) == [1, 3, *range(6, 17)]
    assert re.search(r"AUTOEXEC.BAT: line 1: PROMPT: .*\n\+ echo last\nlast\n$", machine.banner)
    assert b"\x1b[2J=" not in machine.transcript
    assert letters(machine)["WORKS"] == "Q" and "E:" not in machine.run("drives")


def test_only_the_boot_disc_is_obeyed(boot, disc):
    machine = boot(boot=Position(1, 1), drives={Position(1, 0): Drive(disc)})
    assert "obeyed" not in machine.banner and "C:" not in machine.run("drives")


def test_a_stalled_disc_does_not_hold_up_the_boot(boot, disc):
    machine = boot(boot=Position(0, 0), drives={Position(1, 0): Drive(disc)}, wait=False,
                   extra_arguments=("-S",))
    # Enough for the BIOS to read the label, and then next to nothing.
    machine.monitor.qmp("block_set_io_throttle", id="ata1-master", bps=10, bps_max=3000, bps_rd=0,
                        bps_wr=0, iops=0, iops_rd=0, iops_wr=0)
    machine.monitor.qmp("cont")
    assert "E:\\boot\\pitland.bin: not looked for" in machine.wait_for_prompt()
    assert machine.run("echo alive") == "alive\n"


def test_batch_files_branch_call_and_take_arguments(machine):
    assert machine.run("E:flow.bat") == "none\ndone\n"
    assert re.fullmatch(r"no x at 100%\ninner y\\x1b\nerror: E:flow.bat: line 6: missing: .*\n"
                        "done\n", machine.run("E:flow.bat x y"))
    assert machine.run("E:lost.bat") == "error: E:lost.bat: line 1: nowhere: no such label\n"


def test_no_batch_file_runs_away(machine):
    assert re.fullmatch("error: .*nested more than 8 deep\n", machine.run("E:self.bat"))
    assert "nested more than 8 deep" in machine.run("E:deep.bat")  # and the stack holds
    machine.send("E:loop.bat\r")
    machine.wait_for("started\r\n")
    machine.send("\x03")
    assert machine.wait_for_prompt() == "error: cancelled\n"


def test_mscdex_moves_all_of_its_drives_or_none(machine):
    for switches, cause in [("/D:MSCD001 /L:E", "in use"), ("/D:NOPE", "no CD driver"),
                            ("/D:MSCD001 /D:MSCD002 /L:Z", "A to Z"), ("/L:R", "needs /D:"),
                            ("/D:MSCD001 /X", "no such switch")]:
        assert re.fullmatch(f"error: .*{cause}.*\n", machine.run(f"mscdex {switches}"))
    assert machine.run("MSCDEX.EXE /D:MSCD002 /D:MSCD001 /L:D") == ""
    assert letters(machine) == {"MSCD001": "E", "MSCD002": "D"} and machine.prompt == "E:\\> "
    machine.run("mscdex /D:MSCD001 /D:MSCD002 /L:D")
