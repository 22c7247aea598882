"""Discs from other projects' test data, in the folder that PITLAND_DISCS names."""
import lzma
import os
from pathlib import Path

import pytest

from harness import BOOT_POSITION, POSITIONS, Drive

FOLDER = Path(os.environ.get("PITLAND_DISCS", "/nonexistent"))
NAMES = sorted(path.name.removesuffix(".iso.xz") for path in FOLDER.glob("*.iso.xz"))

pytestmark = pytest.mark.skipif(not NAMES, reason="PITLAND_DISCS names no folder of discs")


def unpack(name, folder):
    image = folder / f"{name}.iso"
    image.write_bytes(lzma.decompress((FOLDER / f"{name}.iso.xz").read_bytes()))
    return image


def lines_of(file):
    return sorted((FOLDER / file).read_text(encoding="utf-8").splitlines())


@pytest.mark.parametrize("name", NAMES)
def test_in_qemu(small_machine, tmp_path, name):
    small_machine.insert(unpack(name, tmp_path))
    assert small_machine.manifest("E:") == lines_of(f"{name}.expected")


def test_a_sample_in_bochs(boot, tmp_path):
    names = ["coreos-eltorito", "isolyzer-roxio", "libarchive-multi-extent",
             "libarchive-rockridge-ce", "recursiveextractor-anyburn"]
    places = [place for place in POSITIONS if place > BOOT_POSITION]  # Bochs boots its first CD
    machine = boot(emulator="bochs", drives={place: Drive(unpack(name, tmp_path))
                                             for place, name in zip(places, names)})
    for place, name in zip(places, names):
        assert machine.manifest(machine.letter(place)) == lines_of(f"{name}.expected"), name


def test_another_session_can_be_chosen(small_machine, tmp_path):
    small_machine.insert(unpack("odfs-multisession", tmp_path))
    assert "SESSION2" in small_machine.run("mount E: session=175")
    assert small_machine.manifest("E:") == lines_of("odfs-multisession.session175.txt")
