"""The shell as a person or a script meets it, on COM1 and on the keyboard and screen."""
import hashlib
import random
import re
import zlib

import pytest

from harness import EMULATORS, eventually, master

NOISE = random.Random(1).randbytes(2 * 2**20 + 77)
FILES = {
    "readme.txt": "Hello, disc.\n",
    "no-newline.txt": "the end",
    "controls.txt": b"a\tb\x1b[2J\x07\xff caf\xc3\xa9\n",
    "empty": "",
    "noise.bin": NOISE,
    "long.txt": "a line of text that takes a while to print\n" * 200_000,
    "my docs/first note.txt": "first\n",
    "my docs/first draft.txt": "draft\n",
    "my docs/deep/été.txt": "summer\n",
    "odd/a[1].txt": "brackets\n",
    "odd/a1.txt": "plain\n",
    "odd/a2.txt": "second\n",
    'odd/say "hi"': "quotes\n",
}
COM1_INTERRUPT_ENABLE = 0x3F9  # the kernel clears it while its input queue is full
ENDLESS_READ = "read" + " long.txt" * 1500
UP, LEFT, HOME = "\x1b[A", "\x1b[D", "\x1b[H"


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("shell") / "shell.iso", FILES, "-R", "-V", "SHELL_TEST")


@pytest.fixture(scope="module")
def shared_machine(boot_for_module, disc):
    return boot_for_module(disc, memory_mib=16)


@pytest.fixture
def shell(shared_machine):
    shared_machine.run("cd E:/")
    return shared_machine


def test_the_prompt_follows_the_directory(shell):
    for command, prompt in [('cd "MY DOCS"\\deep', "E:\\my docs\\deep> "),
                            ("cd ..", "E:\\my docs> "), ("d:", "D:\\> ")]:
        assert shell.run(command) == ""
        assert shell.prompt == prompt


@pytest.mark.parametrize("command, message", [
    ("frobnicate", "frobnicate: unknown command"),
    ("exit", "exit: unknown command (try `poweroff`)"),
    ("cat readme.txt | more", "there are no pipes"),
    ('cat "|"', "|: no such file"),
    ("cat |x", "|x: no such file"),
    ("cat", "too few arguments; usage: cat FILE..."),
    ("cat odd", "odd: is a directory"),
    ("cat missing*", "missing*: "),
    ("cd readme.txt", "readme.txt: not a directory"),
    ('cat "readme.txt', "a double quote is not closed"),
    ("q:", "q: "),
    ("hexdump readme.txt 99", "readme.txt: offset is past the end"),
    ("hexdump E: 0xFFFFFFFFFFFFFFFF", "E: no such sector"),
    ("hexdump E: ten", "ten: not a number"),
    ("kill 3", "3: no such job"),
    ("&", "there is no command"),
    pytest.param("cat " + "x" * 17_000, "line is longer than 16384 bytes", id="long line"),
])
def test_a_failure_is_one_line_that_names_the_cause(shell, command, message):
    [line] = shell.run(command).splitlines()
    assert line.startswith("error: " + message)
    assert shell.prompt == "E:\\> "


def test_com1_carries_plain_text_and_one_prompt_for_each_line_end(shell):
    start = len(shell.transcript)
    shell.send("cat no-newline.txt\r\ncd odd\n\rcat a1.txt\r")
    shell.wait_for("plain")
    shell.wait_for_prompt()
    assert shell.transcript[start:] == (
        b"cat no-newline.txt\r\nthe end\r\nE:\\> cd odd\r\nE:\\odd> \r\n"
        b"E:\\odd> cat a1.txt\r\nplain\r\nE:\\odd> ")
    for command in ["ls", "tree", "help", "cat nothing"]:
        shell.run(command)
    assert b"\x1b" not in shell.transcript[start:]


def test_cat_escapes_controls_and_goes_on_after_an_error(shell):
    assert shell.run("type controls.txt") == "a\tb\\x1b[2J\\x07\\xff café\n"
    assert re.fullmatch("the end\nerror: nothing: .*\nHello, disc.\n",
                        shell.run("cat no-newline.txt nothing empty readme.txt"))


def test_checksums(shell):
    assert shell.run("crc32 noise.bin empty") == (
        f"{zlib.crc32(NOISE):08x}  noise.bin\n00000000  empty\n")
    assert shell.run("sha256 noise.bin") == f"{hashlib.sha256(NOISE).hexdigest()}  noise.bin\n"


def test_read_counts_files_and_bytes(shell):
    assert shell.run("read E:").startswith(
        f"{len(FILES)} files, {sum(map(len, FILES.values()))} bytes")
    assert shell.run("read readme.txt").startswith("1 files, 13 bytes")


def test_manifest_of_a_drive_starts_at_its_root(shell):
    shell.run("cd odd")
    assert "d - - /my docs/deep" in shell.manifest("E:")


def test_ls_tree_stat_and_volume(shell):
    *rows, total = shell.run('dir "my docs"').splitlines()
    assert sorted(row[16:].split(None, 1) for row in rows) == [
        ["6", "first draft.txt"], ["6", "first note.txt"], ["<DIR>", "deep"]]
    assert total == "2 files, 1 directory, 12 bytes"
    assert "├─ deep\n│  │  été.txt\n" in shell.run('tree "my docs"')
    assert "path: E:/readme.txt\ntype: file\nsize: 13\n" in shell.run("stat README.TXT")
    assert "SHELL_TEST" in shell.run("volume")


def test_hexdump(shell, disc):
    assert shell.run("hexdump readme.txt 1 10") == (
        "00000001  65 6c 6c 6f 2c 20 64 69  73 63                    |ello, disc|\n")
    rows = shell.run("hexdump E: 16 2").splitlines()
    assert rows[0].startswith("00008000")
    assert bytes.fromhex("".join(row[8:59] for row in rows)) == disc.read_bytes()[0x8000:0x9000]


@pytest.mark.parametrize("pattern, lines", [
    ("odd/A?.TXT", ["plain", "second"]),
    ("odd\\a[2-9]*", ["second"]),
    ("odd/a[1].txt", ["brackets"]),
    ("e:*/*/?t?.*", ["summer"]),
    ('/"my docs"/*note*', ["first"]),
    ("*/a1.txt", ["plain"]),
])
def test_wildcards(shell, pattern, lines):
    assert sorted(shell.run("cat " + pattern).splitlines()) == lines


@pytest.mark.parametrize("keys, output", [
    ("typ\tREAD\t", "Hello, disc.\n"),
    ("cat my\tf\tn\t", "first\n"),
    ("cat my\td\t\t", "summer\n"),
    ("cat odd\\s\t", "quotes\n"),
    (f"at readme.tt{LEFT}x{HOME}c", "Hello, disc.\n"),
])
def test_completion_and_editing(shell, keys, output):
    assert shell.run(keys) == output
    assert shell.run(UP) == output


def test_tab_lists_the_choices(shell):
    shell.send("cat odd/a\t")
    assert sorted(shell.wait_for("> cat odd/a").splitlines()[1].split()) == [
        "a1.txt", "a2.txt", "a[1].txt"]
    assert shell.run("2\t") == "second\n"


def test_help_explains_every_command_that_it_lists(shell):
    rows = shell.run("help").split("\n\n")[0].splitlines()
    names = [name.strip() for row in rows for name in row.split("  ")[1:] if name]
    assert {"ls", "manifest", "hexdump", "poweroff"} <= set(names)
    for name in names:
        text = shell.run(f"help {name}")
        assert text.startswith(name + " ") and shell.run(f"{name} --help") == text


def test_ctrl_c_cancels_a_command_or_drops_a_line(shell):
    shell.send("cat long.txt readme.txt\r")
    shell.wait_for("a line of text")
    shell.send("\x03")
    assert shell.wait_for_prompt().endswith("\nerror: cancelled\n")
    shell.send("poweroff\x03")
    assert shell.wait_for_prompt() == "poweroff^C\n"
    assert shell.run("cat readme.txt") == "Hello, disc.\n"


def test_a_job_prints_whole_lines_and_no_prompt(shell):
    output = shell.run("crc32 noise.bin &") + shell.run("wait")
    assert output.splitlines()[1:] == [
        f"{zlib.crc32(NOISE):08x}  noise.bin", "[1] done     crc32 noise.bin &"]
    output = shell.run("cat nothing &") + shell.run("wait")
    assert re.search("\nerror: nothing: .*\n\\[1\\] failed", output)
    assert shell.run("jobs") == ""


def test_a_job_runs_beside_the_shell_until_it_is_killed(shell):
    shell.run(ENDLESS_READ + " &")
    assert shell.run("cat readme.txt") == "Hello, disc.\n"
    shell.send("wait\r\x03")
    assert shell.wait_for_prompt() == "wait\nerror: cancelled\n"
    assert shell.run("jobs").startswith("[1] running")
    assert shell.run("kill 1").startswith("[1] killed")
    assert shell.run("jobs") == ""


def test_the_keyboard_and_screen(shell):
    shell.run("clear")
    shell.monitor.type('at "My Docs"/d\t\t')
    shell.monitor.press("home")
    shell.monitor.type("c\n")
    shell.wait_for("summer")
    shell.wait_for_prompt()
    expected = 'E:\\> cat "My Docs/deep/été.txt"\nsummer\nE:\\>'
    eventually(lambda: shell.monitor.screen_text().strip() == expected)


def test_progress_is_on_the_screen_only_and_goes_away(shell):
    shell.send(ENDLESS_READ + "\r")
    shell.wait_for("\n")
    eventually(lambda: "Ctrl-C stops" in shell.monitor.screen_text())
    shell.monitor.press("ctrl", "c")
    assert shell.wait_for_prompt() == "error: cancelled\n"
    eventually(lambda: "Ctrl-C stops" not in shell.monitor.screen_text())


@pytest.mark.parametrize("emulator", EMULATORS)
def test_a_script_sent_before_boot_loses_nothing(boot, disc, emulator):
    machine = boot(disc, emulator=emulator, wait=False)
    script = [f"hexdump E:/noise.bin {offset} 1" for offset in range(100)]
    machine.send("\n".join([*script, "poweroff\n"]))
    assert re.findall("> (.*)\n", machine.wait_for("poweroff\r\n")) == [*script, "poweroff"]
    assert machine.wait_for_exit()


def test_a_paste_larger_than_the_input_queue_loses_nothing(shell):
    lines = [f"crc32 empty{' ' * 4000}{number}" for number in range(20)]
    shell.send(ENDLESS_READ + "\r")
    shell.wait_for("\n")
    shell.send("\r".join(lines) + "\r")
    eventually(lambda: shell.monitor.human(f"i /b {COM1_INTERRUPT_ENABLE}").strip().endswith("00"))
    shell.monitor.press("ctrl", "c")
    assert re.findall("> (.*)\n", shell.wait_for("error: 19: ")) == lines
    shell.wait_for_prompt()


def test_reboot(boot):
    machine = boot()
    machine.send("reboot\r")
    machine.wait_for("Pitland")
    machine.wait_for_prompt()
