"""Every format that the reader knows, from the builder and from real mastering tools."""
import os
import random
import subprocess
import zlib

import pytest

from harness import master, reference_manifest, write_tree
from iso_builder import SECTOR, File, Image
from iso_samples import SOUND

GIB = 1 << 30


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True,
                          env={**os.environ, "LC_ALL": "C.UTF-8"}).stdout


def manifest_of_folder(folder):
    lines = []
    for path in folder.rglob("*"):
        name = f"/{path.relative_to(folder)}"
        if path.is_symlink():
            lines.append(f"l - - {name} -> {os.readlink(path)}")
        elif path.is_dir():
            lines.append(f"d - - {name}")
        else:
            lines.append(f"f {path.stat().st_size} {zlib.crc32(path.read_bytes()):08x} {name}")
    return sorted(lines)


@pytest.mark.parametrize("name", SOUND)
def test_built_disc(small_machine, tmp_path, name):
    sample = SOUND[name]()
    small_machine.insert(sample.image.write(tmp_path / "disc.iso"))
    assert small_machine.manifest("E:") == sample.lines


@pytest.mark.parametrize("name", ["blocks_of_2048", "joliet_level_1", "extension_IEEE_P1282",
                                  "primary_names", "posix_details", "record_ends_with_its_sector"])
def test_libarchive_agrees_with_the_builder(tmp_path, name):
    sample = SOUND[name]()
    assert reference_manifest(sample.image.write(tmp_path / "disc.iso")) == sample.lines


@pytest.mark.parametrize("name", ["attribute_records", "extents_across_directory_sectors", "links",
                                  "skipped_bytes", "relocated_beside_a_file", "compressed",
                                  "relocated_to_the_root", "two_names_for_one_directory"])
def test_xorriso_agrees_with_the_builder(tmp_path, name):
    sample = SOUND[name]()
    run("xorriso", "-osirrox", "on", "-indev", sample.image.write(tmp_path / "disc.iso"),
        "-extract", "/", tmp_path / "tree", "-end")
    run("chmod", "-R", "u+rwX", tmp_path / "tree")
    assert manifest_of_folder(tmp_path / "tree") == sample.lines


def random_tree(folder, seed, alphabet, longest_name, depth, links):
    """One branch is `depth` directories deep; the rest grows where chance puts it."""
    chance = random.Random(seed)
    taken = set()

    def new_name(longest):
        length = chance.choice([1, 4, 8, longest, chance.randint(1, longest)])
        name = "".join(chance.choices(alphabet, k=length)).encode()[:length]
        name = name.decode(errors="ignore").strip(" .")
        if not name or name.lower() in taken:
            return new_name(longest)
        taken.add(name.lower())
        return name

    directories = [folder]
    for _ in range(depth):
        directories.append(directories[-1] / new_name(8))
    directories[-1].mkdir(parents=True)
    for _ in range(60):
        parent = chance.choice(directories)
        kind = chance.random()
        if kind < 0.15 and len(parent.relative_to(folder).parts) < depth:
            directories.append(parent / new_name(min(longest_name, 20)))
            directories[-1].mkdir()
        elif kind < 0.3 and links:
            parts = [chance.choice(["..", ".", new_name(60)]) for _ in range(chance.randint(1, 4))]
            (parent / new_name(30)).symlink_to(chance.choice(["", "/"]) + "/".join(parts))
        else:
            size = chance.choice([0, 1, SECTOR - 1, SECTOR, SECTOR + 1, chance.randrange(150000)])
            pattern = chance.choice([b"\0", chance.randbytes(100), chance.randbytes(size + 1)])
            (parent / new_name(longest_name)).write_bytes(
                (pattern * (size // len(pattern) + 1))[:size])
    return folder


STRICT = "ABCXYZ0189_"
WIDE = "abcXYZ019 .-_+%éßЖ語"
POSIX = WIDE + "\\:;*?\U0001F4BF"
MKISOFS = "xorriso -as mkisofs"
GENISOIMAGE = "genisoimage -input-charset utf-8"

# name: (command, alphabet, longest name, depth, symbolic links)
RECIPES = {
    "level 1": (GENISOIMAGE, STRICT, 8, 6, False),
    "level 3": (f"{MKISOFS} --norock -iso-level 3", STRICT, 30, 6, False),
    "1999": ("genisoimage -input-charset default -iso-level 4", STRICT + "abc -", 190, 10, False),
    "Joliet": (f"{MKISOFS} --norock -J -joliet-long", WIDE, 100, 5, False),
    "Joliet with UDF": (f"{GENISOIMAGE} -J -udf", WIDE, 64, 5, False),
    "Rock Ridge": (f"{MKISOFS} -R", POSIX, 255, 12, True),
    "relocated by genisoimage": (f"{GENISOIMAGE} -R", POSIX, 200, 18, True),
    "relocated out of sight": (f"{GENISOIMAGE} -R -hide-rr-moved", WIDE, 40, 10, True),
    "relocated by xorriso": (f"{MKISOFS} -R -rr_reloc_dir ELSEWHERE", POSIX, 255, 18, True),
    "XA": (f"{GENISOIMAGE} -R -XA", WIDE, 100, 4, True),
    "Apple": ("genisoimage -input-charset default -R -apple", STRICT + "abc", 30, 4, False),
}


@pytest.mark.parametrize("seed", range(int(os.environ.get("PITLAND_TREES", 2))))
@pytest.mark.parametrize("recipe", RECIPES)
def test_a_random_tree_reads_back(small_machine, tmp_path, recipe, seed):
    command, *shape = RECIPES[recipe]
    tree = random_tree(tmp_path / "tree", f"{recipe} {seed}", *shape)
    run(*command.split(), "-o", tmp_path / "disc.iso", tree)
    small_machine.insert(tmp_path / "disc.iso")
    assert small_machine.manifest("E:") == manifest_of_folder(tree)


@pytest.mark.parametrize("settings", ["block_size=32k", "block_size=128k",
                                      "version_2=on:block_size_v2=1024k"])
def test_a_random_tree_compressed_by_xorriso(small_machine, tmp_path, settings):
    tree = random_tree(tmp_path / "tree", settings, WIDE, 30, 3, False)
    (tree / "long").write_bytes(b"pit and land " * 200000)
    run("xorriso", "-outdev", tmp_path / "disc.iso", "-zisofs", settings, "-map", tree, "/",
        "-set_filter_r", "--zisofs", "/")
    small_machine.insert(tmp_path / "disc.iso")
    assert small_machine.manifest("E:") == manifest_of_folder(tree)
    assert "compression: zisofs" in small_machine.run("stat E:/long")


def test_each_tree_can_be_chosen(small_machine, tmp_path):
    name = "A name: " + "long " * 14 + "end"
    tree = write_tree(tmp_path / "tree", {name: ""})
    run("xorriso", "-outdev", tmp_path / "disc.iso", "-joliet", "on", "-compliance",
        "iso_9660_1999:iso_9660_level=1", "-map", tree, "/")
    small_machine.insert(tmp_path / "disc.iso")
    for choice, shown in [("primary", "A_NAME__"), ("joliet", name.replace(":", "_")[:64]),
                          ("enhanced", name), ("rockridge", name)]:
        small_machine.run(f"mount E: {choice}")
        assert small_machine.manifest("E:") == [f"f 0 00000000 /{shown}"], choice


def test_volume_shows_descriptors_path_table_and_catalogue(small_machine, tmp_path):
    files = {"bios.img": bytes(SECTOR), "efi.img": bytes(2 * SECTOR), "outer/inner": None}
    image = master(tmp_path / "disc.iso", files, "-J", "-V", "LABEL", "-publisher", "\x1b[2JUS",
                   "-b", "bios.img", "-no-emul-boot", "-boot-load-size", "4",
                   "-eltorito-alt-boot", "-e", "efi.img", "-no-emul-boot", tool="genisoimage")
    report = run("xorriso", "-indev", image, "-report_el_torito", "plain").splitlines()
    bios, efi = (line.split()[-1] for line in report if line.startswith("El Torito boot img"))
    small_machine.insert(image)
    shown = small_machine.run("volume E:")
    for part in ["sector 16: primary volume descriptor\n  label: LABEL\n", "publisher: %1B[2JUS",
                 "Joliet level 3", f"x86 BIOS, no emulation, sector {bios}, loads 4 x",
                 f"UEFI, no emulation, sector {efi},", "  outer\n", "  inner\n"]:
        assert part in shown


def test_a_file_and_a_disc_past_4_gib(small_machine, tmp_path):
    first, first_size, second, far = 1000, 4 * GIB - SECTOR, 5 * GIB // SECTOR, 7 * GIB // SECTOR
    image = Image([File("FAR.TXT", parts=[(far, 8)]),
                   File("HUGE.BIN", parts=[(first, first_size), (second, 2 * SECTOR)])])
    path = image.write(tmp_path / "disc.iso", size=8 * GIB)
    with path.open("r+b") as disc:
        for offset, text in [(first * SECTOR + first_size - 4, b"the "), (second * SECTOR, b"seam"),
                             ((second + 1) * SECTOR, b"past 2^32"), (far * SECTOR, b"far out\n")]:
            disc.seek(offset)
            disc.write(text)
    small_machine.insert(path)
    assert small_machine.run("cat E:/far.txt") == "far out\n"
    assert str(4 * GIB + SECTOR) in small_machine.run("stat E:/huge.bin")
    assert "the seam" in small_machine.run(f"hexdump E:/huge.bin {first_size - 4} 16")
    assert "past 2^32" in small_machine.run(f"hexdump E:/huge.bin {4 * GIB} 16")
