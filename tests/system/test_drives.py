"""Finding drives: every position, and a CD from an empty drive from a hard disk from nothing."""
import random
import re

import pytest

from harness import (BOOT_POSITION, DISC_POSITION, EMULATORS, POSITIONS, Drive, Position, master,
                     reference_manifest)


@pytest.fixture(scope="module")
def discs(tmp_path_factory):
    """A different disc for each position, so that mixing two drives up shows."""
    folder = tmp_path_factory.mktemp("discs")
    return {position: master(folder / f"{position}.iso",
                             {"DATA.BIN": random.Random(str(position)).randbytes(300_000)})
            for position in POSITIONS}


@pytest.mark.parametrize("position", POSITIONS, ids=str)
def test_a_drive_alone_on_its_channel(boot, discs, position):
    elsewhere = Position(0, 0) if position.channel == BOOT_POSITION.channel else BOOT_POSITION
    for mode in ["dma", "pio"] if position.channel < 2 else ["pio"]:
        machine = boot(boot=elsewhere, drives={position: Drive(discs[position])})
        letter = machine.letter(position)
        assert "error: " not in machine.run(f"mode {letter} {mode}")
        assert machine.manifest(letter) == reference_manifest(discs[position])


# Bochs boots from its first drive, and gives up PCI, and so DMA, to have the third channel.
@pytest.mark.parametrize("emulator, channels", [
    ("qemu", [0, 1, 2, 3]), ("bochs", [0, 1, 2, 3]), ("bochs", [0, 1, 3])], ids=str)
def test_full_channels(boot, discs, emulator, channels):
    first, *others = [position for position in POSITIONS if position.channel in channels]
    machine = boot(emulator=emulator, boot=first, memory_mib=16,
                   drives={position: Drive(discs[position]) for position in others})
    assert machine.run("cat D:/README.TXT").startswith("Welcome")
    for position in others:
        assert machine.manifest(machine.letter(position)) == reference_manifest(discs[position])


def test_dma_is_refused_where_there_is_no_bus_master(boot, discs):
    position = Position(2, 0)
    machine = boot(drives={position: Drive(discs[position])})
    assert re.match("error: .*(DMA|bus master)", machine.run("mode E: dma"))
    assert machine.manifest("E:") == reference_manifest(discs[position])


@pytest.mark.parametrize("emulator", EMULATORS)
def test_an_empty_drive_has_a_letter_and_a_hard_disk_takes_none_of_theirs(boot, tmp_path, emulator):
    disk = tmp_path / "disk.img"
    disk.write_bytes(bytes(512 * 63 * 16 * 4))
    machine = boot(emulator=emulator, drives={
        Position(0, 0): Drive(disk, hard_disk=True), DISC_POSITION: Drive(None)})
    assert machine.run("cat D:/README.TXT").startswith("Welcome")
    assert re.match("error: .*no disc", machine.run("ls E:"), re.I)
    assert re.match("error: .*no (such )?drive", machine.run("ls F:"), re.I)


def test_a_disc_put_into_an_empty_drive_is_read(boot, discs):
    machine = boot(drives={DISC_POSITION: Drive(None)})
    assert machine.run("ls E:").startswith("error: ")
    disc = discs[DISC_POSITION]
    machine.monitor.qmp("blockdev-change-medium", id=str(DISC_POSITION), filename=str(disc),
                        format="raw")
    assert machine.manifest("E:") == reference_manifest(disc)


def test_without_ide_the_shell_comes_up_and_says_why_it_has_no_drive(boot):
    machine = boot(chipset="q35", boot=Position(0, 0))
    assert "IDE" in machine.banner
    assert "IDE" in machine.run("drives")
    assert machine.run("ls").startswith("error: ")
