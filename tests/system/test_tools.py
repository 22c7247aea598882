"""The include check, and the package installer against a stand-in apt-get."""
import shutil
import subprocess
import sys

import pytest

from harness import ROOT, write_tree


@pytest.mark.parametrize("file, included, allowed", [
    ("fs/a.cpp", '"drivers/b.h"', True),
    ("fs/iso9660/a.h", '"fs/b.h"', True),
    ("tests/host/a.cpp", '"shell/b.h"', True),
    ("kernel/lib/a.h", "<stdint.h>", True),
    ("drivers/a.cpp", '"fs/b.h"', False),
    ("drivers/a.cpp", "<fs/b.h>", False),
    ("dos/a.h", '"shell/b.h"', False),
    ("kernel/a.cpp", '"kernel/../fs/b.h"', False),
    ("kernel/a.cpp", '"tests/b.h"', False),
])
def test_a_floor_includes_only_what_is_below_it(tmp_path, file, included, allowed):
    write_tree(tmp_path, {file: f"// A file.\n#include {included}\n"})
    result = subprocess.run([sys.executable, ROOT / "tools/check_includes.py", file], cwd=tmp_path,
                            capture_output=True, text=True)
    assert result.returncode == (0 if allowed else 1)
    assert result.stdout.startswith(f"{file}:2: error: ") != allowed


@pytest.fixture
def install(tmp_path):
    """Runs the installer with a PATH on which no real package tool can be found."""
    def install(purpose, user=0, **programs):
        scripts = {"id": f"echo {user}", **programs}
        for name, script in scripts.items():
            path = tmp_path / name.replace("_", "-")
            path.write_text(f"#!/bin/sh\n{script}\n")
            path.chmod(0o755)
        for name in ["bash", "dirname", "env", "sort"]:
            (tmp_path / name).symlink_to(shutil.which(name))
        (tmp_path / "list").write_text("a here absent|sort\nb here sort\nb gone absent\n")
        return subprocess.run(
            [ROOT / "tools/install-packages", purpose], capture_output=True, text=True,
            env={"PATH": tmp_path, "PITLAND_PACKAGE_LIST": tmp_path / "list"})
    return install


APT_GET = 'echo "apt-get $*"'


def test_nothing_happens_when_all_is_present(install):
    result = install("a", apt_get=APT_GET)
    assert (result.returncode, result.stdout) == (0, "")


def test_only_what_is_missing_is_installed_after_an_update(install):
    notice, update, installation = install("b", apt_get=APT_GET).stdout.splitlines()
    assert notice == "Installing missing packages with apt-get: gone"
    assert update.endswith(" update")
    assert installation.endswith(" install -y --no-install-recommends gone")


def test_an_ordinary_user_goes_through_sudo(install):
    result = install("b", user=1000, apt_get=APT_GET, sudo='printf "sudo "; exec "$@"')
    assert result.stdout.count("\nsudo apt-get") == 2


@pytest.mark.parametrize("machine", [{}, {"apt_get": APT_GET, "user": 1000}, {"apt_get": "exit 1"}],
                         ids=["no apt-get", "no sudo", "apt-get fails"])
def test_what_cannot_be_installed_is_named(install, machine):
    result = install("b", **machine)
    assert result.returncode == 1
    assert result.stderr.endswith(" gone\n")
