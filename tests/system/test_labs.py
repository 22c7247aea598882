"""The tool behind `make lab` and `make grade`. `make test-labs` checks the labs themselves."""
import json
import os
import subprocess
import sys

import pytest

from harness.machine import BUILD, ROOT
from labs import stubs, trees
from labs.checks import run_checks
from labs.definition import Check, Lab, LabError, Removal, all_labs, find_lab
from labs.process import run

TRICKY = """\
int f(int a,
      int b) {
    note(a,
         b);
    if (a > 10'000) { // }
        return '}' + "}\\"{"[b]; /* { */
    }
    return 1'0;
}

int g() {
    return f(1, 2);
}
"""


def make(*arguments, tree=ROOT):
    return subprocess.run(["make", "-s", f"BUILD={os.path.relpath(BUILD, ROOT)}", *arguments],
                          cwd=tree, capture_output=True, text=True)


def git(tree, *arguments):
    return subprocess.check_output(["git", *arguments], cwd=tree, text=True)


def test_a_body_is_found_whatever_braces_its_text_holds():
    removal = Removal("f.cpp", "int f(int a, int b)", keep=("note(",), stub="return 0;")
    assert stubs.without_function(TRICKY, removal, "// TODO") == (
        "int f(int a,\n      int b) {\n    note(a,\n         b);\n    // TODO\n    return 0;\n}\n"
        "\nint g() {\n    return f(1, 2);\n}\n")


@pytest.mark.parametrize("source, removal, complaint", [
    (TRICKY, Removal("f.cpp", "int f(int a)"), "0 times"),
    (TRICKY * 2, Removal("f.cpp", "int g()"), "2 times"),
    (TRICKY, Removal("f.cpp", "int g()", keep=("trace",)), "no `trace` to keep"),
])
def test_a_definition_that_is_out_of_date_is_an_error(source, removal, complaint):
    with pytest.raises(LabError, match=complaint):
        stubs.without_function(source, removal, "")


def test_only_the_quotations_of_the_answer_leave_a_page():
    page = "a\n\n```cpp\nsecret();\n```\n\nb\n\n```\nother();\n```\n\n    secret();\n\nc\n"
    left = stubs.without_quotations(page, {"secret();"})
    assert "secret" not in left
    assert "\nb\n\n```\nother();\n```\n" in left and left.endswith("\nc\n")


@pytest.mark.parametrize("lab", all_labs(), ids=lambda lab: lab.folder.name)
def test_a_copy_has_its_handout_and_not_its_answer(lab, tmp_path):
    trees.hand_out(lab, tmp_path)
    assert sum(check.points for check in lab.check) == 100
    assert f"]({lab.folder.name}/" in (ROOT / "labs/README.md").read_text()
    assert lab.files[0] in (tmp_path / lab.handout).read_text()
    assert lab.handout in (tmp_path / lab.files[0]).read_text()
    assert git(tmp_path, "rev-list", "--all", "--count") == "1\n"
    assert git(tmp_path, "status", "--short", "--ignored") == ""
    assert not list(tmp_path.rglob("solution*"))
    if not lab.new_file:
        pages = "".join(page.read_text() for page in tmp_path.rglob("*.md"))
        telltales = stubs.telltale_lines(lab)
        assert telltales and [line for line in telltales if line in pages] == []


def test_make_lab_never_overwrites_work(tmp_path):
    copy = tmp_path / "my $lab's copy"
    assert make("lab", "N=1", f"DIR={copy}").returncode == 0
    (copy / "kernel/pic.cpp").write_text("mine")
    (copy / "kernel/irq.cpp").write_text("mine too")
    again = make("lab", "N=1", f"DIR={copy}")
    assert again.returncode != 0 and "is there already" in again.stderr
    assert (copy / "kernel/pic.cpp").read_text() == "mine"
    assert trees.changes_outside(find_lab("1"), copy) == ["kernel/irq.cpp"]
    assert "student's copy" in make("lab", "N=2", f"DIR={tmp_path}/2", tree=copy).stderr
    assert "no lab '99'\n  1  " in make("lab", "N=99").stderr
    assert "not a student's copy" in make("grade").stderr


def test_a_teacher_gets_partial_marks_from_tests_of_their_own(tmp_path):
    copy, marks = tmp_path / "copy", tmp_path / "marks.json"
    (copy / "kernel").mkdir(parents=True)
    (copy / "Makefile").write_text("$(error the submission's own Makefile was run)")
    grade = ("grade", "N=1", f"DIR={copy}", f"JSON={marks}", "CHECK_SECONDS=120")
    assert "kernel/pic.cpp is missing" in make(*grade).stderr

    crash = Removal("", "bool Pic::dismiss_if_spurious(u8 line)", stub="CHECK(false);")
    source = (ROOT / "kernel/pic.cpp").read_text()
    (copy / "kernel/pic.cpp").write_text(stubs.without_function(source, crash, ""))
    graded = make(*grade)
    assert graded.returncode != 0
    assert "Score: 60/100" in graded.stdout and "expected: IRQ 7 or 15" in graded.stdout
    checks = json.loads(marks.read_text())["checks"]
    assert [check["score"] for check in checks] == [25, 15, 20, 0, 0]
    assert "CHECK(false) failed" in checks[3]["got"] and "KERNEL PANIC" in checks[4]["got"]


@pytest.mark.parametrize("script, failure", [
    ("echo '[       OK ] A.b'; echo '[  PASSED  ]'", ""),
    ("exit 0", "the program ended in the middle of a test"),
    ("echo '[  PASSED  ]'", "no test called A.* ran"),
    ("printf '%s\\n' 'a.cpp:1: Failure' why 'a.cpp:9: Skipped' ' 1 FAILED TEST'; exit 1",
     "a.cpp:1: Failure\nwhy"),
    ("yes", "it printed more than 4 MiB"),
])
def test_a_status_of_zero_is_not_enough(tmp_path, script, failure):
    (tmp_path / "Makefile").touch()
    program = tmp_path / "host/fake-tests"
    program.parent.mkdir()
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    lab = Lab(tmp_path, "", (), (Check("", 1, "", tests=("A.*",)),), suite="fake")
    assert [each.failure for each in run_checks(lab, tmp_path, tmp_path, 60)] == [failure]


def test_a_hang_is_ended_and_control_bytes_are_not_passed_on(tmp_path):
    assert "still running" in run(["sleep", "600"], tmp_path, 0.1).stopped_because
    assert run([sys.executable, "-c", r"print('a\x1b]0\x07')"], tmp_path, 60).output == "a?]0?\n"
