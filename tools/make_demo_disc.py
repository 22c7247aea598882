"""Writes the demo CD into a folder: a cue sheet, a data track, and three synthesised tunes."""
import math
import subprocess
import sys
import tempfile
import wave
from array import array
from functools import cache
from operator import add
from pathlib import Path
from typing import NamedTuple

RATE = 44100
FRAMES_PER_SECTOR = 588
PEAK = 20000
RING_SECONDS = 0.9  # how long a note sounds
SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
MELODY_PAN, BASS_PAN = (0.35, 0.9), (0.8, 0.25)  # left and right


class Tune(NamedTuple):
    title: str
    step_seconds: float
    overtones: tuple[float, ...]
    melody: str  # a note or a rest (.) for each step
    bass: str


TUNES = (
    Tune("Pits", 0.2, (1, 0.3, 0.1),
         "E5 G5 C6 G5 A5 . G5 E5 F5 A5 D6 A5 B5 . G5 . C6 B5 A5 G5 F5 E5 D5 G5 E5 . D5 . C5",
         "C3 . G3 . C4 . G3 . D3 . A3 . G3 . D4 . A3 . E4 . F3 . C4 . G3 . B3 . C3"),
    Tune("Lands", 0.25, (1, 0.08),
         "A4 C5 E5 A5 . G5 F5 . C5 A4 . C5 D5 F5 A5 G5 . B4 C5 . B4 A4",
         "A2 . E3 A3 . . F3 . . C4 . . D3 . A3 E3 . . A3 . E3 A2"),
    Tune("Lead-out", 0.16, (1, 0.1, 0.35, 0.05),
         "G4 B4 D5 G5 . D5 E5 . C5 E5 G5 C6 . B5 A5 . B5 G5 E5 G5 A5 E5 D5 . E5 G5 A5 B5 A5 . "
         "D5 . G5",
         "G2 . D3 . G3 . D3 . C3 . G3 . C4 . G3 . E3 . B3 . D3 . A3 . C3 . G3 . D3 . A3 . G2"),
)

README = """\
This is track 1 of a mixed-mode CD. The other tracks are music:

{tracks}
Type toc to see them, play to hear them, or player for a CD player.
"""


@cache
def pluck(note: str, overtones: tuple[float, ...]) -> list[float]:
    above_a4 = SEMITONES[note[0]] - SEMITONES["A"] + 12 * (int(note[1]) - 4)
    step = 2 * math.pi * 440 * 2 ** (above_a4 / 12) / RATE
    length, attack = int(RING_SECONDS * RATE), RATE // 200
    sound = [0.0] * length
    for number, strength in enumerate(overtones, 1):
        sound = [so_far + strength * math.sin(step * number * at)
                 for at, so_far in enumerate(sound)]
    return [value * min(1, at / attack) * (1 - at / length) ** 3 for at, value in enumerate(sound)]


def voice(tune: Tune, notes: str, length: int) -> list[float]:
    sound = [0.0] * length
    for index, note in enumerate(notes.split()):
        if note != ".":
            plucked = pluck(note, tune.overtones)
            start = int(index * tune.step_seconds * RATE)
            span = slice(start, start + len(plucked))
            sound[span] = map(add, sound[span], plucked)
    return sound


def write_tune(tune: Tune, path: Path) -> None:
    seconds = len(tune.melody.split()) * tune.step_seconds + RING_SECONDS
    length = math.ceil(seconds * RATE / FRAMES_PER_SECTOR) * FRAMES_PER_SECTOR
    melody, bass = voice(tune, tune.melody, length), voice(tune, tune.bass, length)
    stereo = [0.0] * (2 * length)
    for side in (0, 1):
        stereo[side::2] = [high * MELODY_PAN[side] + low * BASS_PAN[side]
                           for high, low in zip(melody, bass)]
    gain = PEAK / max(max(stereo), -min(stereo))
    with wave.open(str(path), "wb") as file:
        file.setnchannels(2)
        file.setsampwidth(2)
        file.setframerate(RATE)
        file.writeframes(array("h", [int(value * gain) for value in stereo]).tobytes())


def write_data_track(path: Path) -> None:
    tracks = "".join(f"  {number}  {tune.title}\n" for number, tune in enumerate(TUNES, 2))
    with tempfile.TemporaryDirectory() as tree:
        Path(tree, "README.TXT").write_text(README.format(tracks=tracks))
        # Its 150 sectors of padding serve as the gap that ends a data track.
        made = subprocess.run(["xorriso", "-as", "mkisofs", "-quiet", "-r", "-V", "PITLAND_DEMO",
                               "-o", path, tree], capture_output=True, text=True)
    if made.returncode != 0:
        sys.exit(made.stderr)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_data_track(folder / "track1.iso")
    sheet = ['FILE "track1.iso" BINARY', "  TRACK 01 MODE1/2048", "    INDEX 01 00:00:00"]
    for number, tune in enumerate(TUNES, 2):
        write_tune(tune, folder / f"track{number}.wav")
        sheet += [f'FILE "track{number}.wav" WAVE', f"  TRACK {number:02} AUDIO",
                  f'    TITLE "{tune.title}"', *["    PREGAP 00:02:00"] * (number == 2),
                  "    INDEX 01 00:00:00"]
    (folder / "demo.cue").write_text("\n".join(sheet) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: make_demo_disc.py FOLDER")
    main(Path(sys.argv[1]))
