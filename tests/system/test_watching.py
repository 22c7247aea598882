"""trace, explain, step, monitor and fault."""
import json
import random
import re
import zlib

import pytest

from harness import POSITIONS, Drive, eventually, master

SMALL, BIG = random.Random(1).randbytes(3000), random.Random(2).randbytes(6 << 20)
HOSTILE = 'a"b\\c\x1b[2J'


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("watching") / "disc.iso",
                  {"small": SMALL, "big": BIG, HOSTILE: b"x"}, "-R")


@pytest.fixture
def machine(boot, disc):
    machine = boot(disc, memory_mib=16)
    machine.run("ls E:")
    return machine


def sector_of(disc, data):
    return disc.read_bytes().index(data) // 2048


def assert_in_order(text, *patterns):
    assert re.search(".*".join(patterns), text, re.DOTALL), text


def test_explain_tells_one_read_from_the_path_to_the_ports(machine, disc):
    before = machine.monitor.irq_count(15)
    story = machine.run("explain crc32 E:/small")
    sector = sector_of(disc, SMALL)
    assert story.startswith(f"{zlib.crc32(SMALL):08x}")
    assert_in_order(story, r"look up E:/small +fs/path.cpp", "read at offset 0 of the file: 3000",
                    f"cache miss: sector {sector}, count 2", f"queues READ LONG: {sector}, count 2",
                    rf"packet 28h READ\(10\): {sector}, count 2 +drivers/ide/atapi.cpp",
                    "out 177h command A0h PACKET", "IRQ 15", "in  177h status 50h DRDY",
                    "READ LONG is DONE: status 0100h", "EOI for IRQ 15")
    assert f"Interrupts: {machine.monitor.irq_count(15) - before}." in story
    assert max(map(len, story.splitlines())) < 80
    assert "READ LONG" not in machine.run("explain crc32 E:/small")
    machine.run("forget E:")
    assert "READ LONG" in machine.run("explain crc32 E:/small")


def test_repeats_are_folded(machine):
    machine.run("mode E: pio")
    story = machine.run("explain read E:/big")
    assert re.search(r"\(the last \d+ lines, \d+ more times\)", story)
    interrupts = int(re.search(r"Interrupts: (\d+)", story)[1])
    assert interrupts > len(BIG) // 63488
    assert len(re.findall(r"\d +IRQ 15", story)) < interrupts / 2


def test_json_has_tracks_whose_slices_never_overlap_and_names_stay_text(machine):
    machine.run("trace on")
    machine.run("crc32 E:/a*")
    machine.run("read E:/big D:/src/fs")
    document = json.loads(machine.run("trace json"))
    events = document["traceEvents"]
    tracks = {event["args"]["name"]: event["tid"] for event in events
              if event["name"] == "thread_name"}
    for name in "task 1: shell", "queue MSCD001", "queue MSCD002", "channel 170h", "IRQ 15":
        slices = [event for event in events if event["ph"] == "X" and event["tid"] == tracks[name]]
        assert slices, name
        assert all(a["ts"] + a["dur"] <= b["ts"] for a, b in zip(slices, slices[1:])), name
    assert any('a"b\\c%1B' in event["args"].get("step", "") for event in events)
    assert document["otherData"]["dropped"] == 0


def test_a_full_buffer_says_how_much_it_dropped(machine):
    machine.run("policy read-ahead off")
    machine.run("policy fill-line off")
    machine.run("trace on")
    for _ in range(3):
        machine.run("forget D:")
        machine.run("read D:/src")
    machine.run("trace off")
    dropped = int(re.search(r"(\d+) dropped", machine.run("trace"))[1])
    assert dropped > 0 and f"{dropped} later events were dropped" in machine.run("trace show")


def test_step_halts_inside_the_interrupt_handler(machine):
    machine.send("step crc32 E:/small\r")
    for phase in "queues IOCTL INPUT", "packet 00h", "IRQ 15":
        assert phase in machine.wait_for("halted.*--")
        if phase != "IRQ 15":
            machine.send(" ")
    assert re.search(r"pic1: .*isr=80", machine.monitor.human("info pic"))
    machine.send("g")
    assert f"{zlib.crc32(SMALL):08x}" in machine.wait_for_prompt()
    machine.send("step crc32 E:/big\r")
    machine.wait_for("halted.*--")
    machine.send("\x03")
    assert "cancelled" in machine.wait_for_prompt()


# Bochs's clock races while it is idle, so a deadline costs no real time there.
def test_recovery_can_be_watched(boot, disc):
    machine = boot(disc, emulator="bochs")
    machine.run("ls E:")
    for fault, sign in ("irq", "not told of this IRQ"), ("stall", "stays busy"):
        machine.run(f"fault {fault}")
        story = machine.run("explain crc32 E:/small")
        assert story.startswith(f"{zlib.crc32(SMALL):08x}")
        assert_in_order(story, sign, "deadline", "reset channel 170h", "SRST", "timed out",
                        "packet ends: good")
    machine.run("fault stall 2")
    assert "did not answer in time" in machine.run("ls E:")
    assert "small" in machine.run("ls E:")


def test_a_sector_fails_on_demand_and_heals(machine, disc):
    bad = sector_of(disc, BIG) + 700
    machine.run(f"fault sector E: {bad}")
    assert f"cannot read sector {bad}" in machine.run("crc32 E:/big")
    assert machine.run("crc32 E:/small").startswith(f"{zlib.crc32(SMALL):08x}")
    machine.run("fault off")
    assert machine.run("crc32 E:/big").startswith(f"{zlib.crc32(BIG):08x}")


def test_monitor_shows_a_stalled_request_and_gives_the_screen_back(machine):
    machine.run("fault stall")
    machine.run("read E:/big &")
    machine.send("monitor\r")
    eventually(lambda: "read E:/big" in machine.monitor.screen_text().partition("Jobs")[2])
    assert_in_order(machine.monitor.screen_text(), r"MSCD002 .*\[IOCTL INPUT\]",
                    "secondary .*running, slave awaiting DRQ", "masked", "KiB in use")
    machine.send("q")
    eventually(lambda: "> monitor" in machine.monitor.screen_text())


def test_a_disks_commands_are_told_and_have_a_track(boot, tmp_path):
    (tmp_path / "disk.img").write_bytes(bytes(1 << 20))
    machine = boot(drives={POSITIONS[0]: Drive(tmp_path / "disk.img", hard_disk=True)})
    assert "ATA READ: sector 1234, count 1" in machine.run("explain hexdump C: 1234")
    assert '"channel 1F0h"' in machine.run("trace json")
