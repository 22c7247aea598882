"""Masters discs, and reads them back with a reader that owes nothing to Pitland."""
import subprocess
import tarfile
import zlib

MASTERING_TOOLS = {"xorriso": ["xorriso", "-as", "mkisofs"], "genisoimage": ["genisoimage"]}


def write_tree(folder, files):
    """Makes files from {path: bytes or str}; None in place of the contents makes a directory."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, contents in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if contents is None:
            path.mkdir(exist_ok=True)
        else:
            path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return folder


def master(image, files, *options, tool="xorriso"):
    """Writes a disc holding `files` (see write_tree). Options are mkisofs's, such as "-R"."""
    tree = write_tree(image.with_suffix(".tree"), files)
    # Left to itself, xorriso adds Rock Ridge.
    plain = ["--norock"] if tool == "xorriso" and not {"-R", "-r"} & set(options) else []
    subprocess.run([*MASTERING_TOOLS[tool], "-quiet", "-input-charset", "utf-8", *plain, *options,
                    "-o", image, tree], check=True, capture_output=True)
    return image


def reference_manifest(image):
    """The sorted lines that `manifest` should print for the disc, according to libarchive."""
    command = ["bsdtar", "-cf", "-", "--format=pax", f"@{image}"]
    lines, contents = [], {}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env={"LC_ALL": "C.UTF-8"}) as bsdtar:
        with tarfile.open(fileobj=bsdtar.stdout, mode="r|") as archive:
            for entry in archive:
                if entry.isfile():
                    data = archive.extractfile(entry).read()
                    contents[entry.name] = f"{len(data)} {zlib.crc32(data):08x}"
                    lines.append(f"f {contents[entry.name]} /{entry.name}")
                elif entry.islnk():
                    lines.append(f"f {contents[entry.linkname]} /{entry.name}")
                elif entry.issym():
                    lines.append(f"l - - /{entry.name} -> {entry.linkname}")
                elif entry.name != ".":
                    lines.append(f"{'d' if entry.isdir() else 'o'} - - /{entry.name}")
        bsdtar.stdout.read()
    assert bsdtar.returncode == 0, f"bsdtar could not read {image}"
    return sorted(lines)
