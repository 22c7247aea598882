"""The manual's links lead somewhere, and the book's references, counts and transcripts are true."""
import re
import subprocess

import pytest

from harness import ROOT

BOOK = ROOT / "docs/book"
CHAPTERS = sorted(BOOK.glob("[0-9]*.md"))
PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "labs").rglob("*.md")]


def broken_links(text, folder):
    """A link whose text is `Name` or `Scope::name` must lead to a file that defines that name."""
    for label, target in re.findall(r"\[([^\]\n]*)\]\(([^)#:\s]+)[^):]*\)", text):
        path = folder / target
        if not path.exists():
            yield target
        elif (name := re.fullmatch(r"`(?:(\w+)::)?(\w+)`", label)) and path.suffix != ".md":
            source = re.sub(r"//.*", "", path.read_text())
            scope_found = not name[1] or re.search(rf"\b{name[1]}\b", source)
            if not (scope_found and re.search(rf"\b{name[2]} ?[(:{{=]", source)):
                yield label


def count_lines(pattern):
    files = subprocess.check_output(["bash", "-ec", f"ls {pattern}"], cwd=ROOT, text=True).split()
    lines = [line.strip() for name in files for line in (ROOT / name).read_text().splitlines()]
    return sum(bool(line) and not line.startswith("//") for line in lines), len(lines)


def core_path_counts():
    """Each row of the book's table, with what it should say. A row without files is a total."""
    total = [0, 0]
    for row in re.finditer(r"^(\|[^|]*\| ?(?:`(.*)`)? \|) ([\d,]+) \| ([\d,]+) \|$",
                           (BOOK / "README.md").read_text(), re.MULTILINE):
        counts = count_lines(row[2]) if row[2] else total
        if row[2]:
            total = [so_far + count for so_far, count in zip(total, counts)]
        yield row, counts


def matches(expected, output):
    """A line of "..." is any lines; within a line it is any text."""
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else
                      ".*".join(map(re.escape, line.split("..."))) + r"\n" for line in expected)
    return re.fullmatch(pattern, output)


def test_links_and_code_references():
    assert len(CHAPTERS) == 8
    assert [(page.name, link) for page in PAGES
            for link in broken_links(page.read_text(), page.parent)] == []


def test_the_checks_can_fail():
    text = "[`Pic::gone`](kernel/pic.cpp) [`Gone::mask`](kernel/pic.cpp) [x](gone.md#top)"
    assert list(broken_links(text, ROOT)) == ["`Pic::gone`", "`Gone::mask`", "gone.md"]
    assert matches(["a ...", "..."], "a b\nc\n") and not matches(["a ..."], "a b\nc\n")


def test_the_size_of_the_core_read_path():
    rows = list(core_path_counts())
    assert len(rows) == 9
    for row, counts in rows:
        stated = [int(number.replace(",", "")) for number in (row[3], row[4])]
        assert stated == pytest.approx(list(counts), rel=0.05), row[1]


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_transcript(boot, chapter):
    transcript, = re.findall(r"```console\n(.*?)```", chapter.read_text(), re.DOTALL)
    machine = boot()
    for exchange in transcript.split("D:\\> ")[1:]:
        command, *expected = exchange.splitlines()
        output = machine.run(command)
        assert matches(expected, output) and "error: " not in output, f"{command}\n{output}"
