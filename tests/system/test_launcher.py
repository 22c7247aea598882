"""tools/pitland and the make targets that use it, run as a user would."""
import json
import os
import pty
import select
import signal
import subprocess
import termios
import wave
import zlib
from pathlib import Path

import pytest

from harness import BUILD, GRUB_ISO, ROOT, TIMEOUT, master
from launcher import sheet
from launcher.marks import Marks

LAUNCHER = [ROOT / "tools/pitland", "--image", GRUB_ISO]
NO_DISPLAY = {name: value for name, value in os.environ.items()
              if "DISPLAY" not in name and not name.startswith("MAKE")}


def make(*arguments):
    # -o: other tests are reading these files, so they must not be rebuilt or installed now.
    build = os.path.relpath(BUILD, ROOT)
    return ["make", "-C", ROOT, f"BUILD={build}", "-o", f"{build}/pitland.iso", "-o", "packages",
            *arguments]


def run(command, script=""):
    return subprocess.run(command, input=script, env=NO_DISPLAY, capture_output=True, text=True,
                          timeout=TIMEOUT)


class TerminalSession:
    def __init__(self, *options):
        self.keyboard, self.terminal = pty.openpty()
        self.settings = termios.tcgetattr(self.terminal)
        self.process = subprocess.Popen([*LAUNCHER, *options], env=NO_DISPLAY, stdin=self.terminal,
                                        stdout=self.terminal, stderr=self.terminal)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(TIMEOUT)
        os.close(self.keyboard)
        os.close(self.terminal)

    def expect(self, text, after=b""):
        os.write(self.keyboard, after)
        seen = b""
        while text not in seen:
            assert select.select([self.keyboard], [], [], TIMEOUT)[0], seen
            seen += os.read(self.keyboard, 1)

    def status(self):
        status = self.process.wait(TIMEOUT)
        assert termios.tcgetattr(self.terminal) == self.settings
        return status


@pytest.mark.parametrize("target", ["run", "run-bochs"])
def test_a_disc_with_an_awkward_path_becomes_drive_e(tmp_path, target):
    disc = master(tmp_path / "disc.iso", {"A.TXT": "hello"})
    disc = disc.rename(tmp_path / "Bob's \"best\", $HOME: vol 1.iso")
    result = run(make(target, f"DISC={disc}"), "crc32 E:/A.TXT\npoweroff\n")
    assert result.returncode == 0, result.stderr
    assert f"{zlib.crc32(b'hello'):08x}" in result.stdout


def test_a_script_ends_when_its_last_command_has():
    result = run(LAUNCHER, "cd /boot\ncat ../README.TXT")
    assert result.returncode == 0
    assert "make run DISC=some.iso" in result.stdout


@pytest.mark.parametrize("name, cause", [
    ("absent.iso", "No such file"), ("empty.iso", "it is empty"),
    ("lost.cue", "line 2: 'lost.bin' is not beside the sheet")])
def test_an_unusable_disc_is_named_with_the_cause(tmp_path, name, cause):
    (tmp_path / "lost.cue").write_text('REM\nFILE "lost.bin" BINARY\n')
    (tmp_path / "empty.iso").touch()
    result = run([*LAUNCHER, tmp_path / name])
    assert result.returncode == 1
    assert result.stderr.startswith(f"error: cannot use {tmp_path / name} as a disc: {cause}")


@pytest.mark.parametrize("options", [[], ["--bochs"]], ids=["qemu", "bochs"])
def test_ctrl_c_is_the_guests_and_the_quit_key_is_ours(options):
    with TerminalSession(*options) as session:
        session.expect(b"Ctrl-]")
        session.expect(b"\\> ")
        session.expect(b"abandoned", after=b"abandoned")
        session.expect(b"\\> ", after=b"\x03")
        session.expect(b"Welcome to Pitland", after=b"cat README.TXT\r")
        os.write(session.keyboard, b"\x1d")
        assert session.status() == 0


def test_the_terminal_is_restored_when_the_launcher_is_told_to_end():
    with TerminalSession() as session:
        session.expect(b"\\> ")
        assert termios.tcgetattr(session.terminal) != session.settings
        session.process.terminate()
        assert session.status() == 128 + signal.SIGTERM


def test_gdb_stops_in_the_kernel_with_symbols():
    result = run(make("debug"), "backtrace\nkill\nquit\n")
    assert result.returncode == 0, result.stderr
    assert "#0  kernel_main" in result.stdout and "boot/main.cpp:" in result.stdout


@pytest.mark.parametrize("options", [[], ["--no-sound"]], ids=["sound", "no-sound"])
def test_there_is_a_sound_card_unless_it_is_declined(options):
    result = run([*LAUNCHER, *options], "attach V: /demo/demo.cue\nplayer V:\nq\nlog\n")
    assert result.returncode == 0, result.stderr
    assert "Track 02" in result.stdout
    assert ("Sound: AC'97" in result.stdout) == (not options)
    assert ("no sound card" in result.stdout) == bool(options)


def test_help_lists_the_targets():
    listed = [line.split()[1] for line in run(make("-s", "help")).stdout.splitlines()]
    assert {"run", "run-bochs", "debug", "iso", "test", "lint", "toolchain"} <= set(listed)


@pytest.mark.parametrize("target", ["run", "run-bochs"])
def test_a_missing_disk_is_made_and_an_existing_one_is_kept(tmp_path, target):
    disk = tmp_path / "Bob's \"disk\", $HOME@@1.img"
    assert run(make(target, f"DISK={disk}"), "poweroff\n").returncode == 0
    assert disk.stat().st_blocks * 512 < disk.stat().st_size / 100
    (tmp_path / "plain.img").symlink_to(disk)
    (tmp_path / "A.TXT").write_text("hello")
    subprocess.run(["mcopy", "-i", "plain.img", "A.TXT", "::"], cwd=tmp_path, check=True)
    result = run(make(target, f"DISK={disk}"), "crc32 C:/A.TXT\npoweroff\n")
    assert f"{zlib.crc32(b'hello'):08x}" in result.stdout


@pytest.mark.parametrize("name, cause", [
    ("absent/disk.img", "No such file"), (".", "Is a directory"), ("empty.img", "it is smaller")])
def test_an_unusable_disk_is_named_with_the_cause(tmp_path, name, cause):
    (tmp_path / "empty.img").touch()
    result = run([*LAUNCHER, "--disk", tmp_path / name])
    assert result.stderr.startswith(f"error: cannot use {tmp_path / name} as a disk: {cause}")


def script(*commands):
    return [word for command in commands for word in ("-c", command)]


def event_names(path):
    return {event["name"] for event in json.loads(path.read_text())["traceEvents"]}


@pytest.mark.parametrize("options", [[], ["--bochs"]], ids=["qemu", "bochs"])
def test_a_script_gets_exactly_the_output_whatever_it_looks_like(tmp_path, options):
    text = "error: not one\nKERNEL PANIC: nor this\nD:\\> "
    disc = master(tmp_path / "disc.iso", {"A.TXT": text})
    result = subprocess.run([*LAUNCHER, *options, disc, *script("cat E:/A.TXT", "echo é")],
                            capture_output=True, timeout=TIMEOUT)
    assert (result.returncode, result.stdout, result.stderr) == (0, f"{text}é\n".encode(), b"")


@pytest.mark.parametrize("words, status, output, error", [
    (script("cat E:/A.TXT E:/B.TXT E:/A.TXT"), 1, "aa", "error: E:/B.TXT: "),
    (script("E:/SEVEN.COM"), 7, "", ""),
    (script("crash panic"), 125, "", "error: the kernel panicked: "),
    (script("reboot"), 125, "", "error: the machine was rebooted"),
    (script("poweroff"), 0, "", ""),
    (["--timeout", "1.5", *script("cat CON")], 124, "", "error: timed out after 1.5 s")])
def test_a_script_ends_with_the_true_status(tmp_path, words, status, output, error):
    disc = master(tmp_path / "disc.iso", {"A.TXT": "a", "SEVEN.COM": b"\xb8\x07\x4c\xcd\x21"})
    result = run([*LAUNCHER, disc, *words, *script("echo too far")])
    assert (result.returncode, result.stdout) == (status, output)
    assert result.stderr.startswith(error) and bool(result.stderr) == bool(error)


def test_a_failed_job_fails_the_script():
    assert run([*LAUNCHER, *script("cat absent &", "wait")]).returncode == 1


@pytest.mark.parametrize("ending, status", [("pipe", 141), ("signal", 130), ("emulator", 125)])
def test_a_script_that_is_cut_short_leaves_nothing_behind(tmp_path, ending, status):
    with subprocess.Popen([*LAUNCHER, ROOT / "iso", *script("hexdump D: 0 500")],
                          env={**NO_DISPLAY, "TMPDIR": str(tmp_path)},
                          stdout=subprocess.PIPE) as launcher:
        assert launcher.stdout.readline() and list(tmp_path.iterdir())
        emulator = int(Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text())
        if ending == "pipe":
            launcher.stdout.close()
        elif ending == "signal":
            launcher.send_signal(signal.SIGINT)
        else:
            os.kill(emulator, signal.SIGTERM)  # QEMU's own status is then 0
            launcher.stdout.read()
        assert launcher.wait(TIMEOUT) == status
    assert not Path(f"/proc/{emulator}").exists() and not list(tmp_path.iterdir())


def test_a_folder_a_sheet_and_a_bare_wave_file_arrive_together(tmp_path):
    folder = tmp_path / "a [folder]"
    name = "Grüße 日本 " + "x" * 200
    (folder / "Audio").mkdir(parents=True)
    (folder / name).write_text("hello")
    (folder / "link").symlink_to(name)
    with wave.open(str(folder / "Audio/Café.WAV"), "wb") as sound:
        sound.setparams((2, 2, 44100, 0, "NONE", ""))
        sound.writeframes(bytes(2352 * 300))
    master(tmp_path / "DATA.ISO", {"A.TXT": "data"})
    cue = ('FILE "C:\\rips\\data.iso" BINARY\r\n TRACK 01 MODE1/2048\r\n INDEX 01 00:00:00\r\n'
           'FILE "A [FOLDER]\\audio\\café.wav" WAVE\r\n TRACK 02 AUDIO\r\n INDEX 01 00:00:00\r\n')
    (tmp_path / "album.cue").write_bytes(cue.encode("cp1252"))
    result = run([*LAUNCHER, folder, tmp_path / "album.cue", folder / "Audio/Café.WAV",
                  *script("manifest E:", "manifest V:", "toc W:")])
    assert result.returncode == 0, result.stderr
    assert result.stderr == f"{tmp_path}/album.cue is drive V:\n" \
                            f"{folder}/Audio/Café.WAV is drive W:\n"
    assert {f"f 5 {zlib.crc32(b'hello'):08x} /{name}", f"l - - /link -> {name}",
            f"f 4 {zlib.crc32(b'data'):08x} /A.TXT"} <= set(result.stdout.splitlines())
    assert "audio" in result.stdout
    assert (tmp_path / "album.cue").read_bytes() == cue.encode("cp1252")


@pytest.mark.parametrize("line, encoding, file", [
    ('FILE "A B.BIN" BINARY', "utf-8-sig", "a b.bin"),
    ("file a b.bin binary", "utf-16", "a b.bin"),
    ('\xa0FILE\xa0"a\xa0b.bin"\xa0BINARY', "utf-8", "below/a\xa0b.bin"),
    ('\tFILE "/gone/日本.wav"WAVE ', "utf-16-be", "below/日本.wav"),
    ('FILE "日本.wav" WAVE', "cp932", "日本.wav"),
    ('FILE "old name.bin" BINARY', "ascii", "NEW.BIN")])
def test_a_sheets_file_is_found(tmp_path, line, encoding, file):
    (tmp_path / "below").mkdir()
    (tmp_path / file).touch()
    (tmp_path / "new.cue").write_bytes(f"{line}\rTRACK 01 AUDIO\r".encode(encoding))
    text, files = sheet.gather(tmp_path / "new.cue")
    assert list(files.values()) == [tmp_path / file]
    assert text.startswith(f'FILE "{next(iter(files))}"'.encode())


def test_a_mark_may_arrive_a_byte_at_a_time():
    marks, pieces = Marks(), []
    for byte in f"\x1e\r\n\x1e{marks.token} status 3\x1e".encode():
        marks.feed(bytes([byte]))
        pieces += iter(marks.take, None)
    assert pieces == [b"\x1e", b"\r\n", "status 3"]


def test_a_scripts_trace_is_kept_even_if_it_fails(tmp_path):
    result = run([*LAUNCHER, "--trace", tmp_path / "out.json", *script("cat /docs/absent")])
    assert (result.returncode, result.stdout) == (1, "")
    assert any("READ" in name for name in event_names(tmp_path / "out.json"))


@pytest.mark.parametrize("leave", [b"poweroff\r", b"half a line\x1d"])
def test_a_sessions_trace_is_kept_and_not_shown(tmp_path, leave):
    with TerminalSession("--trace", tmp_path / "out.json") as session:
        session.expect(b"\\> ")
        session.expect(b"Welcome to Pitland", after=b"cat README.TXT\r")
        session.expect(b"\\> ")
        os.write(session.keyboard, leave)
        assert session.status() == 0
        assert b"traceEvents" not in os.read(session.keyboard, 1 << 16)
    assert any("READ" in name for name in event_names(tmp_path / "out.json"))
