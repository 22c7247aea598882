"""Speaks QMP to a running QEMU."""
import json
import re
from typing import Any

from .pc import LaunchError
from .qemu import Qemu


class Qmp:
    def __init__(self, qemu: Qemu, timeout: float) -> None:
        qemu.monitor.settimeout(timeout)
        self._socket = qemu.monitor
        self._replies = qemu.monitor.makefile("rb")
        self.qmp("qmp_capabilities")

    def qmp(self, command: str, **arguments: object) -> Any:
        self._socket.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        for line in self._replies:
            reply = json.loads(line)
            if "error" in reply:
                raise LaunchError(f"{command}: {reply['error']}")
            if "return" in reply:
                return reply["return"]
        raise LaunchError(f"QEMU ended before it answered {command}")

    def human(self, command: str) -> str:
        return str(self.qmp("human-monitor-command", **{"command-line": command}))

    def irq_count(self, irq: int) -> int:
        """How often QEMU has seen that line of the 8259s rise."""
        counts = self.human("info irq").split("isa-i8259")[-1].split("IRQ statistics")[0]
        found = re.search(rf"^ *{irq}: (\d+)", counts, re.MULTILINE)
        return int(found[1]) if found else 0
