"""tools/pitland and the make targets that use it, run as a user would."""
import os
import pty
import select
import signal
import subprocess
import termios
import zlib

import pytest

from harness import BUILD, GRUB_ISO, ROOT, TIMEOUT, master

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
    ("absent.iso", "No such file"), (".", "Is a directory"), ("empty.iso", "it is empty")])
def test_an_unusable_disc_is_named_with_the_cause(tmp_path, name, cause):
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
