"""CD audio from a virtual drive: the samples that leave the sound card, and the player.

No test depends on how fast the host is. Tracks are far longer than what is played of them, and
what must have been heard is worked out from the positions at which the drive says it paused."""
import re
import struct
import time
from array import array

import pytest

from harness import EMULATORS, ROOT, Drive, Position, eventually, master

FRAMES = 588  # in a sector
SILENT_SECTORS = 30  # the track starts with these
SECTORS = 60 * 75
SOUND_IRQ = 5
DONE, BUSY = 0x0100, 0x0300
PERIOD = 65521  # a prime, so no two sectors are alike
PATTERN = b"".join(struct.pack("<HH", 1 + at, (at * 40503) % 65536 | 1) for at in range(PERIOD))
TRACK = (bytes(SILENT_SECTORS * 2352) + PATTERN * 41)[:SECTORS * 2352]


def sheet(*starts):
    return 'FILE "A.BIN" BINARY\n' + "".join(
        f"TRACK {number:02} AUDIO\nINDEX 01 {start}\n" for number, start in enumerate(starts, 1))


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return master(tmp_path_factory.mktemp("audio") / "audio.iso", {
        "A.BIN": TRACK, "A.CUE": sheet("00:00:00"),
        "MANY.CUE": sheet(*[f"00:{second:02}:00" for second in range(0, 60, 4)])})


class Cd:
    """Works a drive by the request packets of the MSCDEX specification."""

    def __init__(self, machine, letter="V:"):
        self.machine, self.letter = machine, letter
        assert "error" not in machine.run(f"attach {letter} E:/A.CUE")
        self.ioctl(3, b"\x09\0")  # takes in the new disc

    def request(self, command, fields=b"", buffer=b""):
        packet = bytes([13 + len(fields), 0, command]) + bytes(10) + fields
        reply = self.machine.run(f"request {self.letter} {packet.hex()} {buffer.hex()}")
        status = int(re.search(r"^status (\w+)", reply, re.M)[1], 16)
        assert status in (DONE, BUSY), reply
        return status, bytes.fromhex(re.search(r"^buffer (\w+)", reply, re.M)[1])

    def ioctl(self, command, block):
        return self.request(command, struct.pack("<5xH6x", len(block)), block)

    def play(self, start, count):
        self.request(0x84, struct.pack("<BII", 0, start, count))

    def playing(self):
        return self.ioctl(3, b"\x06" + bytes(4))[0] == BUSY

    def position(self):
        minute, second, frame = self.ioctl(3, b"\x0c" + bytes(10))[1][8:11]
        return (minute * 60 + second) * 75 + frame - 150

    def pause_after(self, sector):
        eventually(lambda: self.position() > sector)
        self.request(0x85)
        return self.position()

    def resume(self):
        self.request(0x88)


def frames_of(data):
    samples = array("h", data)
    return list(zip(samples[::2], samples[1::2]))


def test_the_card_plays_every_sample_once_routed_and_scaled(boot, disc, tmp_path):
    recording = tmp_path / "heard.wav"
    # The track comes from a channel whose IRQ the BIOS may also have given to the card.
    drives = {Position(2, 0): Drive(disc), Position(3, 0): Drive(disc)}
    machine = boot(drives=drives, memory_mib=16, sound=f"wav,path={recording}")
    cd = Cd(machine)
    assert machine.monitor.irq_count(SOUND_IRQ) == 0

    cd.play(SILENT_SECTORS, SECTORS - SILENT_SECTORS)
    assert re.match(r"\d+ files", machine.run("read D:/src/kernel"))
    paused = cd.pause_after(SILENT_SECTORS + 20)
    interrupts = machine.monitor.irq_count(SOUND_IRQ)
    time.sleep(0.2)
    assert cd.position() == paused
    assert machine.monitor.irq_count(SOUND_IRQ) == interrupts > 0
    cd.resume()
    swapped = cd.pause_after(paused + 130)  # by now the read-ahead ring has wrapped
    cd.ioctl(12, bytes([3, 1, 0xFF, 0, 0x55, 2, 0, 3, 0]))
    cd.resume()
    end = cd.pause_after(swapped + 20)
    cd.request(0x85)
    cd.play(0, SILENT_SECTORS)  # pushes the last of the sound through QEMU's own buffer
    eventually(lambda: not cd.playing())
    machine.send("poweroff\r")
    assert machine.wait_for_exit()

    expected = frames_of(TRACK[SILENT_SECTORS * 2352:swapped * 2352])
    expected += [(right, int(left / 3))
                 for left, right in frames_of(TRACK[swapped * 2352:end * 2352])]
    header, _, data = recording.read_bytes().partition(b"data")
    assert struct.unpack_from("<HI", header, 22) == (2, 44100)
    heard = [frame for frame in frames_of(data[4:]) if frame != (0, 0)]
    wrong = next((at for at, pair in enumerate(zip(heard, expected)) if pair[0] != pair[1]), None)
    assert (wrong, len(heard)) == (None, (end - SILENT_SECTORS) * FRAMES)


@pytest.mark.parametrize("emulator", EMULATORS)
def test_without_a_card_two_drives_play_by_the_clock_while_the_shell_works(boot, disc, emulator):
    machine = boot(disc, emulator=emulator, real_time=True)
    long, short = Cd(machine), Cd(machine, "W:")
    long.play(100, SECTORS - 100)
    short.play(0, 20)
    assert machine.run("cat D:/LICENSE") == (ROOT / "LICENSE").read_text()
    eventually(lambda: not short.playing())
    assert long.playing()
    paused = long.pause_after(120)
    time.sleep(0.1)
    assert long.position() == paused and not long.playing()
    long.resume()
    eventually(lambda: long.position() > paused)
    assert "error" not in machine.run("detach V:")
    assert not Cd(machine).playing()


@pytest.fixture(scope="module")
def listener(boot_for_module, disc):
    return boot_for_module(disc, sound="none")


def see(machine, pattern, after=""):
    machine.send(after)
    eventually(lambda: re.search(pattern, machine.monitor.screen_text()))


def test_the_players_keys(listener):
    listener.run("attach W: E:/MANY.CUE")
    see(listener, r"Stopped +Track 01 +00:00 / 00:04 +Volume 100%", after="player W:\r")
    see(listener, r"Track 13[^$]* 15  audio +00:58 +00:04", after="n" * 11 + "\x1b[B")
    see(listener, r"Track 11", after="p\x1b[A")
    see(listener, r"Track 02 +00:01", after="\x1b[D" * 9 + "\x1b[C")
    see(listener, r"Volume +80%", after="----+")
    see(listener, r"Playing[^$]*L  ■{50}.*\n  R  ■{50}", after=" ")
    see(listener, r"Paused[^$]*L  ·", after=" ")
    see(listener, r"Stopped +Track \d\d +00:00", after="s")
    see(listener, r"the tray is open", after="e")
    see(listener, r"Playing +Track", after="e ")
    listener.send("q")
    listener.wait_for_prompt()
    assert "error" not in listener.run("pause W:")  # so the music went on


def test_the_player_explains_a_drive_without_audio_and_ctrl_c_restores_the_screen(listener):
    listener.run("cat D:/LICENSE")
    see(listener, r"cannot play audio", after="player D:\r")
    assert "WARRANTY" not in listener.monitor.screen_text()
    listener.send("\x03")
    listener.wait_for_prompt()
    see(listener, r"WARRANTY")
    assert listener.transcript.count(b"\x1b[?1049h") == listener.transcript.count(b"\x1b[?1049l")


def test_the_demo_disc_has_a_readme_and_tunes(listener):
    assert "error" not in listener.run("attach X: D:/demo/demo.cue")
    assert "mixed-mode CD" in listener.run("cat X:/README.TXT")
    see(listener, r"1  data[^$]*2  audio[^$]*3  audio[^$]*4  audio", after="player X:\r")
    listener.send("q")
    listener.wait_for_prompt()
