"""What `make install` and `make dist` hand out, run from elsewhere by an ordinary user."""
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BOOT_SECTOR_ISO, GRUB_ISO, TIMEOUT
from launcher import __version__
from test_launcher import make

NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.getuid() == 0 else {}


@pytest.fixture
def folder():
    """Unlike tmp_path, one that any user may enter."""
    with tempfile.TemporaryDirectory(prefix="Bob's $x ") as name:
        os.chmod(name, 0o755)
        yield Path(name)


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=TIMEOUT,
                          **options).stdout


def check_launcher(launcher, folder):
    (folder / "files").mkdir()
    (folder / "files/a.txt").write_text("hello")
    user = {"cwd": folder, "env": {"PATH": "/usr/bin:/bin"}, **NOBODY}
    assert output_of(launcher, "--version", **user) == f"pitland {__version__}\n"
    assert output_of(launcher, "files/", "-c", "cat E:/a.txt", **user) == "hello"


def test_an_installation_can_be_moved_and_removed(folder):
    output_of(*make("-o", "iso", "install", f"DESTDIR={folder}", "PREFIX=/first"))
    prefix = (folder / "first").rename(folder / "second")
    (folder / "link").symlink_to(prefix / "bin/pitland")
    check_launcher(folder / "link", folder)
    assert __version__ in (prefix / "share/man/man1/pitland.1").read_text()
    assert (prefix / "share/doc/pitland/docs/launcher.md").is_file()

    mine = prefix / "share/pitland/mine.iso"
    mine.touch()
    output_of(*make("uninstall", f"PREFIX={prefix}"))
    assert [path for path in prefix.rglob("*") if not path.is_dir()] == [mine]


def test_the_package_runs_when_unpacked(folder, tmp_path):
    output_of(*make("-o", "iso", "dist", f"DIST={tmp_path}"))
    assert output_of("sha256sum", "-c", "SHA256SUMS", cwd=tmp_path).count(": OK") == 4
    for image in GRUB_ISO, BOOT_SECTOR_ISO:
        assert (tmp_path / f"{image.stem}-{__version__}.iso").read_bytes() == image.read_bytes()
    package = tmp_path / f"pitland_{__version__}_all.deb"
    assert "qemu-system-x86" in output_of("dpkg-deb", "-f", package, "Depends")
    output_of("dpkg-deb", "-x", package, folder)
    check_launcher(folder / "usr/bin/pitland", folder)
    assert "GNU GRUB 2." in (folder / "usr/share/doc/pitland/copyright").read_text()
