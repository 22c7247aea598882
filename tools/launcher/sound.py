"""Chooses the QEMU audio backend through which this host can be heard."""
import os
import re
import subprocess
import sys
from pathlib import Path

SILENT = "none"
HELP_SECONDS = 10


def _host_systems() -> list[str]:
    """By QEMU's names for them, the best first."""
    runtime = Path(os.environ.get("XDG_RUNTIME_DIR", f"/run/user/{os.getuid()}"))
    present = {
        "coreaudio": sys.platform == "darwin",
        "pipewire": os.path.exists(runtime / "pipewire-0"),
        "pa": "PULSE_SERVER" in os.environ or os.path.exists(runtime / "pulse/native"),
        "alsa": any(os.access(device, os.W_OK) for device in Path("/dev/snd").glob("pcm*p")),
    }
    return [name for name, found in present.items() if found]


def _qemu_drivers() -> list[str]:
    try:
        return subprocess.run(["qemu-system-i386", "-audiodev", "help"], capture_output=True,
                              stdin=subprocess.DEVNULL, text=True,
                              timeout=HELP_SECONDS).stdout.split()
    except (OSError, subprocess.TimeoutExpired):
        return []


def is_to_blame(messages: str) -> bool:
    """Whether a QEMU that printed these failed for its audio backend."""
    return re.search(r"(Could not init \S+|Unknown) audio driver|-audiodev", messages) is not None


def host_backend() -> str:
    systems = _host_systems()
    drivers = _qemu_drivers() if systems else []
    return next((name for name in systems if name in drivers), SILENT)
