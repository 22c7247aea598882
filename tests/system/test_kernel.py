"""The floor below the drivers: panics, the 8259s, memory and the trace."""
import json
import re

import pytest

from harness import EMULATORS


@pytest.mark.parametrize("emulator", EMULATORS)
@pytest.mark.parametrize("how, reason, culprit", [
    ("null", "page fault at address 00000000: null pointer", "shell::crash"),
    ("stack", "double fault at address [0-9a-f]{8}: stack overflow", "shell::recurse"),
])
def test_paging_catches_a_bug_and_names_the_function(boot, emulator, how, reason, culprit):
    machine = boot(emulator=emulator)
    machine.send(f"crash {how}\r")
    report = machine.wait_for("The machine has stopped")
    assert re.search(f"KERNEL PANIC: {reason}\n", report)
    assert re.search("EAX=[0-9a-f]{8} .*ESP=[0-9a-f]{8}", report, re.DOTALL)
    frames = report.split("Backtrace:\n")[1].strip().splitlines()
    assert culprit in frames[0] and len(frames) > 3


def test_a_panic_reaches_the_screen(boot):
    machine = boot()
    machine.send("crash divide\r")
    machine.wait_for("The machine has stopped.*\n")
    assert "KERNEL PANIC: divide error" in machine.monitor.screen_text()


def test_irq_shows_the_masks_that_qemu_sees(boot):
    machine = boot()
    shown = int(re.search(r"IMR.* (\w{4})h", machine.run("irq"))[1], 16)
    chips = dict(re.findall(r"pic(\d): .*imr=(\w+)", machine.monitor.human("info pic")))
    assert shown == int(chips["1"] + chips["0"], 16)
    # Timer, keyboard, cascade, COM1 and the secondary channel.
    assert ~shown & 0xFFFF == 1 << 0 | 1 << 1 | 1 << 2 | 1 << 4 | 1 << 15


def test_commands_and_jobs_give_their_memory_back(boot):
    machine = boot(memory_mib=16)
    work = ["manifest D:", "crc32 /boot/pitland.bin &", "wait", "cat /nothing"]

    def blocks_after(commands):
        for command in commands:
            machine.run(command)
        return int(re.search(r"heap .* in (\d+) blocks", machine.run("mem"))[1])

    before = blocks_after(work)
    kept_by_history = len(work) + 1
    assert blocks_after(work) == before + kept_by_history


def test_a_trace_follows_a_read_through_the_layers_in_order(boot):
    machine = boot()
    machine.run("trace on")
    machine.run("crc32 /boot/pitland.bin")
    events = json.loads(machine.run("trace json"))["traceEvents"]
    times = [event["ts"] for event in events if event["ph"] == "i"]
    assert times == sorted(times) and times[0] < times[-1]
    names = iter(event["name"] for event in events)
    for step in ["cache miss", "strategy", "packet", "irq", "done", "eoi"]:
        assert step in names
