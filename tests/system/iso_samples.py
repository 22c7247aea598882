"""Odd discs and bad discs, each with what a reader should make of it.

The system tests put them in QEMU. Run as `iso_samples.py FOLDER`, it writes NAME.iso,
NAME.expected and NAME.errors for the host tests.
"""
import random
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from iso_builder import (ASSOCIATED, HIDDEN, MORE_EXTENTS, SECTOR, Dir, File, Image, both, ce, er,
                         expected_lines, nm, px, susp, zisofs)

DESCRIPTOR = 16 * SECTOR
EXTENT, SIZE, FLAGS, NAME_LENGTH = 2, 10, 25, 32  # offsets in a directory record
XA = bytes.fromhex("0000 0000 0D55") + b"XA\1" + bytes(5)
FAR_AWAY = 0x7FFF0000  # a block beyond any medium
MAX_DEPTH, MAX_PATH, MAX_NAME, MAX_DESCRIPTORS, MAX_CONTINUATIONS = 512, 4095, 1023, 256, 256
MAX_DIRECTORY_SIZE, MAX_EXTENTS = 256 << 20, 16384

SOUND, BAD = {}, {}  # name: function that makes the Sample


@dataclass
class Sample:
    image: Image
    errors: tuple = ()  # each is part of some error line, and each error line has one of them
    lines: list = None  # in place of those that the image's tree gives

    def __post_init__(self):
        if self.lines is None:
            self.lines = expected_lines(self.image.root)


def sound(make):
    SOUND[make.__name__] = lambda: made if isinstance(made := make(), Sample) else Sample(made)


def bad(make):
    BAD[make.__name__] = make


def noise(size, seed=0):
    return random.Random(size + seed).randbytes(size)


def ordinary():
    many = [File(f"F{number:03}.DAT", noise(number * 7)) for number in range(70)]
    return [File("A.TXT", b"first\n"), File("BIG.BIN", noise(9001)), File("EMPTY.TXT"),
            Dir("SUB", [Dir("DEEP", [File("LEAF.TXT", b"leaf")]), *many])]


def around(*entries):
    return [File("BEFORE.TXT", b"before"), *entries, File("ZAFTER.TXT", b"after")]


def nested(depth, name, innermost):
    for _ in range(depth):
        innermost = [Dir(name, innermost)]
    return innermost


# Formats

for size in 512, 1024, 2048:
    SOUND[f"blocks_of_{size}"] = lambda size=size: Sample(Image(ordinary(), block_size=size))
    SOUND[f"high_sierra_{size}"] = lambda size=size: Sample(
        Image(ordinary(), block_size=size, high_sierra=True))
for level, letter in enumerate("@CE", 1):
    SOUND[f"joliet_level_{level}"] = lambda letter=letter: Sample(
        Image([File("Grüße 日本語 \U0001F4BF.txt", b"x"), Dir("Папка")], joliet="%/" + letter))
for identifier in "RRIP_1991A", "IEEE_P1282", "IEEE_1282", None:
    SOUND[f"extension_{identifier}"] = lambda identifier=identifier: Sample(
        Image([File("Long Name.txt", b"x")], rock_ridge=True,
              root_entries=[px(0o040755), er(identifier)] if identifier else []))


@sound
def attribute_records():
    inner = File("INNER.TXT", noise(3000), attribute_blocks=3)
    return Image(around(Dir("DIR", [inner], attribute_blocks=1),
                        File("XAR.BIN", noise(5000), attribute_blocks=1)))


@sound
def interleaved():
    return Image(around(File("ONE.BIN", noise(150000), interleave=(1, 1)),
                        File("PARTS.BIN", noise(30000), interleave=(2, 3), part_size=8192),
                        File("XAR.BIN", noise(20000), interleave=(2, 5), attribute_blocks=2)))


@sound
def small_blocks_with_everything():
    return Image([File("n" * 255, noise(9000), interleave=(4, 8), attribute_blocks=4),
                  File("link", target="/".join(["c" * 150] * 8)),
                  Dir("dir", [File("parts", noise(5000), part_size=512)])],
                 block_size=512, rock_ridge=True)


@sound
def extents_across_directory_sectors():
    return Image(around(File("PARTS.BIN", noise(100 * SECTOR + 5), part_size=SECTOR)))


@sound
def associated_and_hidden():
    fork = File("MAC.APP", noise(5000), flags=ASSOCIATED, part_size=SECTOR, shown=False)
    return Image([File("HIDDEN.TXT", b"listed all the same", flags=HIDDEN), fork,
                  File("MAC.APP", b"data fork", prefix=susp("AA", b"APPLttxt\0\0", 2))])


@sound
def primary_names():
    return Image([File("BARE", b"1", identifier="BARE"), File("DOT", b"2", identifier="DOT.;1"),
                  File("V.TXT;3", b"three", identifier="V.TXT;3"),
                  File("V.TXT;11", b"eleven", identifier="V.TXT;11"), File("V.TXT", b"one"),
                  File("ONLY.;5", b"newest", identifier="ONLY.;5"),
                  File("ONLY.;4", b"older", identifier="ONLY.;4"),
                  File("lower case.with.dots" + "x" * 180, b"1999")])


@sound
def shift_jis():
    def named(text, shown):
        return {"name": text.encode("shift_jis"), "shown": shown}
    inner = File(data=b"so", **named("ソ.TXT", "%83%5C.TXT"))
    return Image([Dir(data=[inner], **named("表", "%95%5C")),
                  File(data=b"a", **named("ア", "%83A")), File(data=b"i", **named("イ", "%83C")),
                  File(b"CAF\xc9", b"latin", shown="CAF%C9")])


@sound
def awkward_names():
    names = {".": "%2E", "..": "%2E%2E", "a/b": "a%2Fb", "back\\slash": None, "100%": None,
             "\x1b[2J\n": "%1B[2J%0A", "\x9b": "%C2%9B", "kept;1": None, "kept.": None}
    return Image([File(name, name.encode(), shown=shown) for name, shown in names.items()],
                 rock_ridge=True)


@sound
def namesakes():
    return Image([File("CAF%C9", b"spelled"), File("OTHER"), File(b"CAF\xc9", b"escaped",
                                                                  shown="CAF%C9"),
                  Dir("DIR"), Dir("DIR", [File("INNER", b"second")])])


@sound
def joliet_with_versions():
    return Image([File("Read Me.txt", b"1"), File("Makefile.", b"2", shown="Makefile"),
                  File("half \ud83d", b"3", shown="half %ED%A0%BD"), File("x" * 108, b"4")],
                 joliet="%/E", joliet_suffix=";1")


@sound
def rock_ridge_without_names():
    return Image([File("From Joliet.txt", b"mac", entries=[px(0o100644)])], rock_ridge=True,
                 joliet="%/E")


@sound
def rock_ridge_on_some_records():
    old = [File(f"OLD{n}.TXT", b"old", identifier=f"OLD{n}.TXT;1", entries=[]) for n in range(99)]
    return Image([*old, File("back\x01", b"new", shown="back%01", entries=nm("back\x01")),
                  File("link", target="OLD1.TXT")], rock_ridge=True, joliet="%/E")


@sound
def skipped_bytes():
    return Image([Dir("dir", [File("inner name", b"x")])], rock_ridge=True, skip=6)


for counted in 0, len(XA):
    SOUND[f"xa_with_skip_{counted}"] = lambda counted=counted: Sample(
        Image([File("after xa", b"x", prefix=XA), File("aXA", b"y", entries=nm("aXA"), prefix=XA)],
              rock_ridge=True, root_prefix=XA, skip=counted))


@sound
def odd_system_use_entries():
    return Image([File("unknown", entries=[susp("QQ", noise(40)), *nm("unknown")]),
                  File("zeros", entries=[px(0o100644), bytes(3), *nm("zeros"), bytes(9)]),
                  File("stop", entries=[susp("NM", b"\1stop"), susp("ST"), *nm("ped")]),
                  File("pieces", entries=nm("pieces", piece=1)),
                  File("bXA in a name", entries=nm("bXA in a name")),
                  File("chain", entries=[susp("QQ", bytes(250))] * 30 + nm("chain"))],
                 rock_ridge=True)


@sound
def posix_details():
    times = susp("TF", b"\x86" + b"2024022913141500\x16" + b"2025010100000000\xec")
    return Image([File("tty", mode=0o020620, extra=[susp("PN", both(4) + both(64))]),
                  File("fifo", mode=0o010644),
                  File("tool", b"#!", zone=-32,
                       entries=[px(0o104755, 1000, 50), *nm("tool"), times])],
                 rock_ridge=True)


@sound
def links():
    chain = [File(f"chain{n}", target=f"chain{n - 1}" if n > 1 else "dir/file")
             for n in range(1, 42)]
    inside = [File("file", b"found"), File("absolute", target="/dir/file"),
              File("up", target="../dir/./sub"), Dir("sub"), File("a\\b", b"literal"),
              Dir("a", [File("b", b"split")]), File("Case", b"upper"), File("case", b"lower"),
              File("ÉΣЖ", b"folded"), File("stop", b"without"), File("stop.", b"with")]
    return Image([Dir("dir", inside), File("short", target="dir/sub"), File("self", target="self"),
                  File("dangling", target="nowhere"), *chain], rock_ridge=True)


def relocated(home):
    second = Dir("second", [File("deepest", b"2")], moved_to=home)
    first = Dir("first", [File("deep", b"1"), *nested(6, "e", [second])], moved_to=home)
    return nested(7, "d", [first])


for name in "rr_moved", ".rr_moved":
    SOUND[f"relocated_to_{name}"] = lambda name=name: Sample(
        Image([home := Dir(name, shown=False), *relocated(home)], rock_ridge=True))


@sound
def relocated_beside_a_file():
    return Image([home := Dir("rr_moved", [File("mine", b"x")]), *relocated(home)], rock_ridge=True)


@sound
def relocated_to_the_root():
    image = Image([Dir("rr_moved")], rock_ridge=True)
    image.root.data += relocated(image.root)
    return image.rebuild()


@sound
def compressed():
    text = b"".join(b"line %d\n" % number for number in range(30000))
    return Image([*(zisofs(f"shift{shift}", text, shift) for shift in (15, 16, 17)),
                  zisofs("holes", bytes(70000) + noise(40000) + bytes(100000)),
                  zisofs("whole blocks", text[:65536]), zisofs("empty", b""),
                  zisofs("parts", text, part_size=4 * SECTOR)], rock_ridge=True)


# Leniency

@sound
def careless_descriptor():
    image = Image(ordinary(), exact_sizes=True)
    image.patch(DESCRIPTOR + 156, b"\x44").patch(DESCRIPTOR + 80, both(20))
    image.patch(DESCRIPTOR + 72, b"RESERVED").patch(DESCRIPTOR + 1395, b"mastered by us")
    return image.patch(DESCRIPTOR + SECTOR, bytes(7))  # and no terminator


@sound
def wrong_big_endian_halves():
    image = Image(entries := ordinary())
    for entry in entries:
        for at in image.position[entry] + EXTENT, image.position[entry] + SIZE:
            image.patch(at + 4, image.data[at:at + 4])
    return image


@sound
def record_ends_with_its_sector():
    entries = [File(f"F{number:04}.TXT", b"x") for number in range(50)]
    image = Image(entries)
    assert image.position[entries[44]] % SECTOR + image.data[image.position[entries[44]]] == SECTOR
    return image


@sound
def empty_file_with_junk_extent():
    return Image(around(File("EMPTY.TXT", parts=[(0xFFFFFFF0, 0)])))


@sound
def two_names_for_one_directory():
    image = Image([one := Dir("ONE", [File("F.TXT", b"x")]), File("TWO", alias=one)])
    return Sample(image, lines=sorted(expected_lines(image.root) + expected_lines(one, "/TWO")))


@sound
def damaged_joliet_beside_good_primary():
    image = Image([File("long name", b"x", identifier="SHORT.TXT;1", shown="SHORT.TXT")],
                  joliet="%/E")
    return image.patch(image.joliet_extents[image.root][0][0] * SECTOR, noise(SECTOR))


@sound
def at_the_limits():
    boot_records = [b"\0CD001\1"] * (MAX_DESCRIPTORS - 2)
    longest = File("n" * MAX_NAME, b"name")
    last = File("f" * (MAX_PATH - 16 * 251 - 1), b"path")
    return Image([longest, *nested(16, "p" * 250, [last])], rock_ridge=True,
                 extra_descriptors=boot_records)


# Damage

def damaged_record(offset, data, *errors):
    image = Image(around(victim := File("VICTIM.TXT", b"lost", shown=False)))
    return Sample(image.patch(image.position[victim] + offset, data), errors)


for name, *damage in [
        ("zero_record_length", 0, b"\0", "length of zero"),
        ("zeroed_record", 0, bytes(46), "length of zero"),
        ("short_record", 0, b"\x10", "too short"),
        ("name_longer_than_record", NAME_LENGTH, b"\xF0", "longer than its directory record"),
        ("no_name", NAME_LENGTH, b"\0", "has no name"),
        ("file_outside_medium", EXTENT, both(FAR_AWAY), "outside the medium"),
        ("absurd_file_size", SIZE, both(0xFFFFFFFF), "outside the medium"),
        ("no_last_part", FLAGS, bytes([MORE_EXTENTS]), "no last part")]:
    BAD[name] = lambda damage=damage: damaged_record(*damage)


@bad
def no_last_part_at_the_end():
    victim = File("B.TXT", b"b", flags=MORE_EXTENTS, shown=False)
    return Sample(Image([File("A.TXT", b"a"), victim]), ["no last part"])


@bad
def middle_part_lost():
    image = Image(around(victim := File("PARTS", noise(9000), part_size=SECTOR, shown=False)))
    second = image.position[victim] + image.data[image.position[victim]]
    return Sample(image.patch(second, b"\0"), ["length of zero"])


def first_part_lost(parts, offset, data, error):
    victim = File("PARTS", noise(parts * SECTOR), part_size=SECTOR, shown=False)
    image = Image(around(victim))
    return Sample(image.patch(image.position[victim] + offset, data),
                  [error, "PARTS: multi-extent file may have lost its first part"])


for name, *damage in [("first_of_two_parts_lost", 2, 0, b"\0", "length of zero"),
                      ("first_of_two_parts_unnamed", 2, NAME_LENGTH, b"\0", "has no name"),
                      ("first_of_three_parts_wiped", 3, 0, bytes(40), "length of zero")]:
    BAD[name] = lambda damage=damage: first_part_lost(*damage)


@bad
def root_loses_its_own_record():
    image = Image([File("Long Name.txt", b"x")], rock_ridge=True)
    return Sample(image.patch(image.start_of(image.root), bytes(48)), ["length of zero"])


@bad
def record_overlaps_the_next():
    image = Image(around(victim := File("VICTIM.TXT", b"kept")))
    return Sample(image.patch(image.position[victim], b"\xFE"), ["too long"])


@bad
def record_crosses_its_sector():
    entries = [File(f"F{number:04}.TXT", b"x") for number in range(50)]
    entries[43].shown = False
    image = Image(entries)
    return Sample(image.patch(image.position[entries[43]], b"\xFF"), ["past the end of sector"])


@bad
def directory_loop():
    image = Image(around(outer := Dir("OUTER", [inner := Dir("INNER")])))
    inner.data += [File("TO_OUTER", alias=outer), File("TO_ROOT", alias=image.root)]
    return Sample(image.rebuild(), ["directory loop"])


@bad
def relocation_loop():
    image = Image(around(link := File("loop")), rock_ridge=True)
    link.extra = [susp("CL", both(image.extents[image.root][0][0]))]
    image.rebuild()
    link.alias = image.root  # only so that it is expected as a directory
    return Sample(image, ["directory loop"])


@bad
def relocation_to_nowhere():
    return Sample(Image(around(File("lost", extra=[susp("CL", both(FAR_AWAY))], shown=False)),
                        rock_ridge=True), ["outside the medium"])


@bad
def directory_outside_medium():
    return Sample(Image(around(Dir("DIR", parts=[(FAR_AWAY, SECTOR)]))), ["outside the medium"])


@bad
def absurd_directory_size():
    image = Image(around(victim := Dir("DIR", [File("KEPT.TXT", b"x")])))
    return Sample(image.patch(image.position[victim] + SIZE, both(0xFFFFF800)),
                  ["outside the medium"])


@bad
def directory_runs_into_the_next():
    image = Image([victim := Dir("ONE", [File("A.TXT", b"a")]), Dir("TWO", [File("B.TXT", b"b")])])
    return Sample(image.patch(image.position[victim] + SIZE, both(3 * SECTOR)), ["size is wrong"])


@bad
def directory_runs_into_zeros():
    image = Image([victim := Dir("DIR", [File("EMPTY.TXT")])])
    image.data += bytes(30 * SECTOR)
    return Sample(image.patch(image.position[victim] + SIZE, both(30 * SECTOR)), ["size is wrong"])


for name, contents, error in [("directory_of_zeros", bytes(SECTOR), "length of zero"),
                              ("directory_of_noise", noise(SECTOR), " sector ")]:
    def overwritten(contents=contents, error=error):
        image = Image(around(victim := Dir("DIR")))
        return Sample(image.patch(image.start_of(victim), contents), [error])
    BAD[name] = overwritten


@bad
def truncated():
    image = Image([File("A.TXT", b"kept"), cut := File("B.BIN", noise(9000), shown=False),
                   File("C.TXT", b"gone", shown=False)])
    del image.data[image.start_of(cut) + 2 * SECTOR:]
    return Sample(image, ["truncated"])


def continued(areas, last):
    """A name behind a chain of CE entries, which the system area has room for."""
    step = len(ce(0, 0, 0))
    chain = b"".join(ce(1, number * step, step) for number in range(1, areas)) + last
    victim = File("victim", entries=[ce(1, 0, step)], shown=False)
    return Image(around(victim), rock_ridge=True).patch(SECTOR, chain), victim


@sound
def longest_continuation():
    image, victim = continued(MAX_CONTINUATIONS, nm("victim")[0])
    victim.shown = None
    return image


for name, areas, last, error in [
        ("continuation_loop", 3, ce(1, 0, 28), "(CE) loop"),
        ("continuation_too_long", MAX_CONTINUATIONS + 1, nm("victim")[0], "more than 256"),
        ("continuation_outside_medium", 1, ce(FAR_AWAY, 0, 28), "(CE) is outside the medium"),
        ("entry_of_no_length", 1, b"NM\0\1", "impossible length")]:
    BAD[name] = lambda areas=areas, last=last, error=error: Sample(continued(areas, last)[0],
                                                                   [error])


@bad
def corrupt_zisofs():
    def spoiled(name, offset, data):
        file = zisofs(name, noise(40000), shown=False)
        return replace(file, data=file.data[:offset] + data + file.data[offset + len(data):])
    return Sample(Image(around(spoiled("magic", 0, b"?"), spoiled("size", 8, b"?"),
                               spoiled("shift", 13, b"\x1f"), spoiled("pointer", 23, b"\x7f"),
                               spoiled("data", 35000, b"??")), rock_ridge=True),
                  ["no zisofs header", "disagree about the size", "block size of 2^31",
                   "block 0 has a corrupt pointer", "block 1 is corrupt"])


@bad
def past_the_limits():
    last = File("f" * (MAX_PATH - 16 * 251), shown=False)
    return Sample(Image([File("n" * (MAX_NAME + 1), shown=False), *nested(16, "p" * 250, [last]),
                         File("link", target="x/" * (MAX_PATH // 2 + 1) + "x", shown=False)],
                        rock_ridge=True),
                  ["name is longer than 1023", "path is longer than 4095",
                   "target is longer than 4095"])


@bad
def too_deep():
    beyond = Dir("D", [File("LOST.TXT", shown=False)])
    return Sample(Image(around(*nested(MAX_DEPTH, "D", [beyond, File("KEPT.TXT")]))),
                  ["more than 512 deep"])


def unmountable(image, error):
    return Sample(image, [error], lines=[])


@bad
def too_many_descriptors():
    image = Image(ordinary(), extra_descriptors=[b"\0CD001\1"] * MAX_DESCRIPTORS)
    primary = image.data[DESCRIPTOR:DESCRIPTOR + SECTOR]
    image.patch(DESCRIPTOR, b"\0").patch(DESCRIPTOR + MAX_DESCRIPTORS * SECTOR, primary)
    return unmountable(image, "more than 256 volume descriptors")


@bad
def udf_only():
    image = Image([])
    for sector, identifier in enumerate([b"BEA01", b"NSR02", b"TEA01"], 16):
        image.patch(sector * SECTOR, (b"\0" + identifier + b"\1").ljust(SECTOR, b"\0"))
    return unmountable(image, "UDF-only")


for name, offset, data, error in [("all_zeros", 0, bytes(40 * SECTOR), "blank"),
                                  ("no_primary", DESCRIPTOR, b"\3", "no primary volume descriptor"),
                                  ("odd_block_size", DESCRIPTOR + 128, both(0, 2), "block size")]:
    BAD[name] = lambda offset=offset, data=data, error=error: unmountable(
        Image([]).patch(offset, data), error)


def main(folder):
    for name, make in (SOUND | BAD).items():
        sample = make()
        sample.image.write(folder / f"{name}.iso")
        for suffix, lines in ("expected", sample.lines), ("errors", sample.errors):
            text = "".join(f"{line}\n" for line in lines)
            (folder / f"{name}.{suffix}").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
