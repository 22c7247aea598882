"""`trace each`, with COM2 going to a file."""
import json

import pytest


@pytest.fixture
def machine(boot, tmp_path):
    sent = tmp_path / "com2"
    machine = boot(memory_mib=16, extra_arguments=(
        "-chardev", f"file,id=com2,path={sent}", "-device", "isa-serial,chardev=com2,index=1"))
    machine.traces = lambda: [json.loads(text) for text in sent.read_text().split("\n\n") if text]
    return machine


def test_each_command_is_sent_and_prints_what_it_would_have(machine):
    assert machine.run("trace each aux") == ""
    assert machine.run("cat /LICENSE").startswith("MIT License")
    recording = json.loads(machine.run("trace json"))
    echoed = machine.run('echo "quoted"')
    machine.run("trace each off")
    assert machine.run('echo "quoted"') == echoed
    cat, echo = machine.traces()
    assert cat["otherData"]["command"] == "cat /LICENSE"
    assert cat["traceEvents"] == recording["traceEvents"]
    assert any("READ(10)" in event["name"] for event in cat["traceEvents"])
    assert echo["otherData"] == {"recorded": 0, "dropped": 0, "command": 'echo "quoted"'}


def test_a_long_trace_is_cut_and_says_by_how_much(machine):
    machine.run("trace each AUX 20")
    machine.run("read /docs")
    whole = json.loads(machine.run("trace json"))["otherData"]["recorded"]
    assert machine.traces()[0]["otherData"] == {
        "recorded": 20, "dropped": whole - 20, "command": "read /docs"}


def test_a_recording_started_by_hand_is_left_alone(machine):
    for command in "trace each AUX", "trace on", "crc32 /LICENSE", "crc32 /README.TXT":
        machine.run(command)
    story = machine.run("trace show")
    assert "LICENSE" in story and "README.TXT" in story
    assert machine.traces() == []


def test_a_device_that_cannot_be_used_is_refused(small_machine):
    for arguments, cause in [("AUX", "no second serial port"), ("nowhere", "no such character"),
                             ("", "name a device"), ("NUL many", "many")]:
        output = small_machine.run(f"trace each {arguments}")
        assert output.startswith("error: ") and cause in output
    assert small_machine.run("echo fine") == "fine\n"
