"""The benchmark's own logic. Nothing here is timed."""
from xml.etree import ElementTree

import pytest

from bench import report
from bench.measure import Result, check_manifest, check_whole_work
from bench.workloads import Disc, File
from launcher.pc import LaunchError

RESULTS = {"big": {"pitland": Result([1, 2, 90]), "linux": Result([12]), "bare": Result([1.5])},
           "big-tenth": {"pitland": Result([0.1])}}


@pytest.mark.parametrize("output, moved", [
    ("2 files, 900 bytes", 900), ("3 files, 899 bytes", 900), ("3 files, 900 bytes", 899),
    ("13 files, 900 bytes", 900), ("", 900)])
def test_part_of_the_work_is_refused(output, moved):
    check_whole_work("3 files, 900 bytes in 1 ms", (3, 900), 900)
    with pytest.raises(LaunchError):
        check_whole_work(output, (3, 900), moved)


@pytest.mark.parametrize("output", ["", "f 5 000000ac /a", "f 5 000000ab /a\nf 0 00000000 /b"])
def test_wrong_contents_are_refused(output):
    disc = Disc(None, {"a": File(5, 0xAB, 0)})
    check_manifest("d - - /d\nf 5 000000ab /a", disc)
    with pytest.raises(LaunchError):
        check_manifest(output, disc)


def test_targets_are_judged_by_medians():
    assert [row[2:] for row in report.targets(RESULTS)] == [
        ("75.0%", "**missed**"), ("6.0 x", "met"), ("20.0 x", "**missed**")]


def test_bars_are_in_proportion():
    _, ours, linux, _ = ElementTree.fromstring(report.chart(RESULTS)).findall("{*}rect")
    assert int(linux.get("width")) / int(ours.get("width")) == pytest.approx(6, rel=0.01)


def test_only_the_marked_section_is_rewritten():
    page = "a\n<!-- x -->\nold\n<!-- end of x -->\nb"
    assert report.with_section(page, "x", "\\1") == page.replace("old", "\n\\1")
    with pytest.raises(LaunchError):
        report.with_section(page, "y", "")
