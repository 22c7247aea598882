"""The device chain, the character devices, and redirection."""
import datetime
import os
import re
import struct
import subprocess

import pytest

from harness import BUILD, GRUB_ISO, ROOT, eventually, master
from harness.requests import BUSY, DONE, CdDriver, failed, packet

EVERY_BYTE = bytes(range(256)) * 40
FILES = {"all.bin": EVERY_BYTE, "con": "a file called con\n", "aux.c": "int aux;\n",
         "escape.txt": "a\x1b[2Jb\n", "big.bin": bytes(1 << 20)}


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("devices") / "disc.iso", FILES, "-R")


@pytest.fixture(scope="module")
def machine(boot_for_module, disc):
    """It has neither COM2 nor LPT1, and C: is a small RAM disk."""
    machine = boot_for_module(disc, memory_mib=16)
    assert "error" not in machine.banner + machine.run("device ramdisk 512")
    return machine


def transfer(machine, name, command, count, data=b""):
    return CdDriver(machine, name).send(packet(command, struct.pack("<BIHH", 0, 0, count, 0)), data)


def test_the_chain_starts_as_in_dos(machine):
    assert [line.split()[:2] for line in machine.run("devices").splitlines()[:6]] == [
        ["NUL", "8004h"], ["CON", "8013h"], ["AUX", "8000h"], ["PRN", "A000h"],
        ["CLOCK$", "8008h"], ["MSCD001", "C800h"]]


def test_every_command_code_has_its_answer(machine):
    expected = dict.fromkeys([*range(0x1B), 0x80, 0x88, 0xFF], failed(0x03))
    expected |= dict.fromkeys([0, 1, 2, 4, 6, 7, 8, 9, 0x0A, 0x0B, 0x0D, 0x0E, 0x10], DONE)
    expected[5] = DONE | BUSY
    assert {code: transfer(machine, "NUL", code, 9).status for code in expected} == expected
    assert [transfer(machine, "nul:", code, 9).count for code in (3, 4, 8)] == [0, 0, 9]
    assert machine.run("request NOPE 0d0006").startswith("error: NOPE: no such device")


def test_con_takes_requests(machine):
    assert machine.run(f"request CON {packet(8, struct.pack('<BIH', 0, 0, 2)).hex()} 6869") \
        .startswith("hi\nstatus 0100\n")
    con = CdDriver(machine, "CON")
    assert [con.plain(code) for code in (6, 0x0A, 0x11, 0x12)] == [DONE | BUSY, DONE, DONE, DONE]
    machine.send(f"request CON {packet(4, struct.pack('<BIH', 0, 0, 3)).hex()}\rxyz")
    assert "\nbuffer 78797a00" in machine.wait_for("bytes moved: 3") + machine.wait_for_prompt()


def test_a_waiting_input_lets_output_pass_and_can_be_cancelled(machine):
    machine.send("echo passed > con &\r")
    machine.wait_for("> passed\r\n")  # after the prompt, whose INPUT is still waiting
    machine.send("cat con:\rx")
    machine.wait_for("\nx")
    machine.send("\x03")
    machine.wait_for("error: cancelled")
    machine.wait_for_prompt()
    machine.run("wait")
    assert "cannot read the console" in machine.run("cat con: &") + machine.run("wait")


def test_typing_a_file(machine):
    machine.send("cat < con: > C:/typed.txt\rone\rtwö\x7fo\r\x1a")
    machine.wait_for("\n.*\n.*\n")
    machine.wait_for_prompt()
    assert machine.run("cat C:/typed.txt") == "one\ntwo\n"


def test_console_output_stays_out_of_the_trace(machine):
    machine.run("trace on")
    machine.run("help all")
    assert '"strategy"' not in machine.run("trace json")


def test_absent_ports_say_so(machine):
    assert machine.run("echo x > prn") == "error: prn: this machine has no parallel port (LPT1)\n"
    assert "no second serial port" in machine.run("cat aux")
    assert transfer(machine, "AUX", 8, 1).status == failed(0x02)


def test_prn_and_aux_get_every_byte(boot, disc, tmp_path):
    printed, sent, received = tmp_path / "lpt1", tmp_path / "com2.out", tmp_path / "com2.in"
    subprocess.run(["mkfifo", received], check=True)
    sent.touch()
    machine = boot(disc, extra_arguments=(
        "-parallel", f"file:{printed}", "-chardev", f"pipe,id=com2,path={tmp_path}/com2",
        "-device", "isa-serial,chardev=com2,index=1"))
    for name, path in ("prn", printed), ("aux", sent):
        assert machine.run(f"cat E:/all.bin > {name}") + machine.run(f"echo end >> {name}") == ""
        eventually(lambda: path.read_bytes() == EVERY_BYTE + b"end\r\n")
    aux = CdDriver(machine, "AUX")
    assert aux.plain(6) == DONE | BUSY
    received.write_bytes(b"hello")
    eventually(lambda: aux.plain(6) == DONE)
    assert aux.send(packet(5, b"\0")).packet[13:] == b"h"
    reply = transfer(machine, "AUX", 4, 60)
    assert (reply.status, reply.buffer[:reply.count]) == (DONE, b"hello")


def test_the_clock_starts_from_the_rtc_and_can_be_set(boot):
    machine = boot(extra_arguments=("-rtc", "base=2024-02-29T13:45:00"))
    assert machine.run("date") == "2024-02-29 Thu\n"
    assert re.fullmatch(r"13:45:\d\d\.\d\d\n", machine.run("time"))
    assert machine.run("date 2099-12-31") + machine.run("time 7:08:09") == ""
    reply = transfer(machine, "CLOCK$", 4, 6)
    days = (datetime.date(2099, 12, 31) - datetime.date(1980, 1, 1)).days
    assert (reply.count, reply.buffer[:4]) == (6, struct.pack("<HBB", days, 8, 7))
    for wrong in "date 2023-02-29", "date 1979-12-31", "date 1-2", "time 24:00", "time 7", "time x":
        assert machine.run(wrong).startswith("error: ")
    assert transfer(machine, "CLOCK$", 8, 6, bytes([0, 0, 60, 0, 0, 0])).status == failed(0x0A)
    assert transfer(machine, "CLOCK$", 8, 6, bytes([1, 0, 0, 0, 0, 0])).status == DONE
    machine.send("reboot\r")
    machine.wait_for("Pitland, started")
    machine.wait_for_prompt()
    assert machine.run("date") == "1980-01-02 Wed\n"


def test_files_with_the_names_of_devices_stay_readable(machine):
    machine.run("E:")
    assert machine.run("cat con aux.c nul") == FILES["con"] + FILES["aux.c"]
    machine.run("D:")


def test_bytes_go_to_a_file_unchanged_and_to_the_console_escaped(machine):
    assert machine.run("cat < E:/all.bin > C:/copy.bin") == ""
    assert machine.run("crc32 C:/copy.bin")[:8] == machine.run("crc32 E:/all.bin")[:8]
    assert machine.run("cat E:/escape.txt > con") == "a\\x1b[2Jb\n"


def test_append_and_jobs(machine):
    machine.run('echo one "two"  *>>"C:/a log"')
    machine.run('>>"C:/a log" echo.')
    machine.run('echo three >> "C:/a log" &')
    machine.run("wait")
    assert machine.run('cat "C:/a log"') == 'one "two"  *\n\nthree\n'


@pytest.mark.parametrize("arrow", [">", ">>"])
@pytest.mark.parametrize("sources, cause", [
    ("E:/big.bin", "full"), ("E:/all.bin " * 4 + "E:/missing", "E:/missing")])
def test_a_failure_leaves_the_old_file_whole(machine, arrow, sources, cause):
    machine.run("echo old > C:/old.txt")
    first = machine.run(f"cat {sources} {arrow} C:/old.txt").splitlines()[0]
    assert first.startswith("error: ") and cause in first
    assert machine.run("cat C:/old.txt") == "old\n"


def test_ctrl_c_leaves_the_old_file_whole(machine):
    machine.run("echo old > C:/old.txt")
    machine.send("cat E:/big.bin con: > nul\r\x03")
    machine.wait_for("error: cancelled")
    machine.wait_for_prompt()
    machine.send("cat con: > C:/old.txt\rnew\r")
    machine.wait_for("new\r\n")
    machine.send("\x03")
    assert machine.wait_for_prompt() == "error: cancelled\n"
    assert machine.run("cat C:/old.txt") == "old\n"


@pytest.mark.parametrize("line, cause", [
    ("echo x >", "must follow"), ("> C:/x", "no command"), ("echo x > nul > nul", "only one"),
    ("echo x > D:/x", "read-only"), ("echo x > C:/", "is a directory"),
    ("echo x > C:/no/x", "C:/no/x: "), ("cat < missing", "missing: "),
    ("cat < mscd001", "does not move bytes")])
def test_bad_redirections_name_their_cause(machine, line, cause):
    assert re.fullmatch(f"error: .*{cause}.*\n", machine.run(line))


# Installed in the same kernel as the manual's example. Each takes over a standard device.
REPLACEMENTS = r"""
#include "drivers/character/standard.h"
#include "drivers/console/console.h"
namespace {
struct Shout : character::Driver {
    Shout() : Driver("CON", 3) {}
    StringView keys = "echo typed\r";
    Result<usize> read(Bytes out) override {
        const StringView piece = keys.substr(0, out.size());
        copy_bytes(out, piece.bytes());
        keys = keys.substr(piece.size());
        return piece.size();
    }
    Result<usize> write(ConstBytes bytes) override {
        for (const char c : StringView(bytes))
            console::output().put(to_upper(c));
        return bytes.size();
    }
};
struct Stopped : character::Driver {
    Stopped() : Driver("NUL", ::DeviceHeader::is_clock) {}
    Result<usize> read(Bytes out) override { fill_bytes(out, 1); return out.size(); }
    Result<usize> write(ConstBytes) override { return 0; }
};
const BuiltinDriver shout{"SHOUT", "", "", make_device<Shout>};
const BuiltinDriver stopped{"STOPPED", "", "", make_device<Stopped>};
}
"""


def test_the_manuals_driver_and_replacements_for_the_standard_ones(boot, tmp_path):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/devices.md").read_text(), re.S))
    (tmp_path / "rot13.cpp").write_text(blocks["cpp"])
    (tmp_path / "replacements.cpp").write_text(REPLACEMENTS)
    (tmp_path / "CONFIG.SYS").write_text(blocks["ini"])
    flat, image = tmp_path / "pitland.bin", tmp_path / "pitland.iso"
    subprocess.run(["make", "-s", "-C", ROOT, flat, f"BUILD={os.path.relpath(BUILD, ROOT)}",
                    f"EXTRA_SOURCES={tmp_path}/rot13.cpp {tmp_path}/replacements.cpp",
                    f"KERNEL={tmp_path}/pitland.elf", f"FLAT_KERNEL={flat}"], check=True)
    subprocess.run(["xorriso", "-indev", GRUB_ISO, "-outdev", image, "-boot_image", "any", "replay",
                    "-map", flat, "/boot/pitland.bin", "-map", tmp_path / "CONFIG.SYS",
                    "/CONFIG.SYS"], check=True, capture_output=True)
    machine = boot(image=image)
    session = re.findall(r"> (.*)\n((?:[^D].*\n)*)", blocks["console"])
    assert len(session) == 2
    for command, output in session:
        assert machine.run(command) == output
    assert machine.run("device rot13 /x") == "error: rot13: this driver takes no arguments\n"

    machine.run("device stopped")
    assert machine.run("time") + machine.run("cat nul") == "01:01:01.01\n"
    machine.send("device shout\r")
    machine.wait_for("ECHO TYPED\r\nTYPED\r\n")
    machine.wait_for_prompt()
    assert re.match(r"NUL .*\nCON .*\nNUL .*TAKEN OVER.*\nROT13 .*\nCON .*TAKEN OVER",
                    machine.run("devices"))
