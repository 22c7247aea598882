"""Damaged discs, and discs just past the limits, in a 16 MiB guest."""
import pytest

from iso_builder import SECTOR, Dir, File, Image, both, expected_lines
from iso_samples import BAD, MAX_DIRECTORY_SIZE, MAX_EXTENTS, SIZE, around


def manifest(machine, image):
    machine.insert(image)
    lines = machine.manifest("E:")
    errors = [line for line in lines if line.startswith("error: ")]
    return [line for line in lines if not line.startswith("error: ")], errors


@pytest.mark.parametrize("name", BAD)
def test_the_cause_is_named_and_the_rest_is_read(small_machine, tmp_path, name):
    sample = BAD[name]()
    lines, errors = manifest(small_machine, sample.image.write(tmp_path / "disc.iso"))
    assert lines == sample.lines
    for cause in sample.errors:
        assert any(cause in error for error in errors), errors
    assert [error for error in errors if not any(cause in error for cause in sample.errors)] == []


def test_directories_that_double_at_every_level_come_to_an_end(small_machine, tmp_path):
    level = []
    for _ in range(32):
        level = [first := Dir("A", level), File("B", alias=first)]
    image = Image(around(*level))
    lines, errors = manifest(small_machine, image.write(tmp_path / "disc.iso"))
    assert set(expected_lines(image.root)) <= set(lines)
    assert errors and all("too many names" in error for error in errors)


def test_a_directory_past_the_size_limit(small_machine, tmp_path):
    image = Image(around(victim := Dir("DIR", [File("KEPT.TXT", b"x")])))
    image.patch(image.position[victim] + SIZE, both(MAX_DIRECTORY_SIZE + 1))
    path = image.write(tmp_path / "disc.iso", size=2 * MAX_DIRECTORY_SIZE)
    lines, [error] = manifest(small_machine, path)
    assert lines == expected_lines(image.root) and "larger than 256 MiB" in error


def test_a_file_past_the_limit_on_extents(small_machine, tmp_path):
    one_zero = (1, 1)  # a byte of the system area
    image = Image([File("AT", parts=[one_zero] * MAX_EXTENTS, expanded=bytes(MAX_EXTENTS)),
                   File("PAST", parts=[one_zero] * (MAX_EXTENTS + 1), shown=False)])
    lines, [error] = manifest(small_machine, image.write(tmp_path / "disc.iso"))
    assert lines == expected_lines(image.root) and "more than 16384 extents" in error


@pytest.mark.parametrize("lost, warning", [
    (None, None), ("extents", "the ISO 9660 tree is not shown: directory in sector"),
    ("joliet_extents", "the ISO 9660 + Joliet tree is not shown: directory in sector")])
def test_a_tree_that_gives_way_is_named(small_machine, tmp_path, lost, warning):
    image = Image([File("A.TXT", b"a", identifier="A.TXT;1")], joliet="%/E")
    if lost:
        image.patch(getattr(image, lost)[image.root][0][0] * SECTOR, bytes(SECTOR))
    assert manifest(small_machine, image.write(tmp_path / "disc.iso")) == (
        expected_lines(image.root), [])
    for command in "drives", "volume E:":
        shown = small_machine.run(command)
        assert f"warning: {warning}" in shown if lost else "warning" not in shown


def test_a_disc_too_short_for_a_descriptor(small_machine, tmp_path):
    path = Image([]).write(tmp_path / "disc.iso", size=16 * SECTOR)
    lines, [error] = manifest(small_machine, path)
    assert lines == [] and "only 16 sectors" in error
