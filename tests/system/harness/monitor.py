"""QEMU's monitor: the machine as seen from outside the guest."""
import time

from launcher.monitor import Qmp

TEXT_SCREEN = 0xB8000
COLUMNS, ROWS = 80, 25

_PLAIN_KEYS = dict(zip(" \n\t\b-=[];'`\\,./", [
    "spc", "ret", "tab", "backspace", "minus", "equal", "bracket_left", "bracket_right",
    "semicolon", "apostrophe", "grave_accent", "backslash", "comma", "dot", "slash"]))
_SHIFTED = dict(zip('!@#$%^&*()_+{}:"~|<>?', "1234567890-=[];'`\\,./"))


def _keys_for(character):
    if character in _SHIFTED or character.isupper():
        return ["shift", *_keys_for(_SHIFTED.get(character, character.lower()))]
    return [_PLAIN_KEYS.get(character, character)]


class Monitor(Qmp):
    def __init__(self, qemu, timeout):
        super().__init__(qemu, timeout)
        self._folder = qemu.folder

    def read_port(self, port):
        return int(self.human(f"i /b {port:#x}").split("=")[1], 16)

    def write_port(self, port, value):
        self.human(f"o /b {port:#x} {value:#x}")

    def memory(self, address, size):
        dump = self._folder / "memory"
        self.qmp("pmemsave", val=address, size=size, filename=str(dump))
        return dump.read_bytes()

    def screen_text(self):
        text = self.memory(TEXT_SCREEN, 2 * COLUMNS * ROWS)[::2].decode("cp437")
        return "\n".join(text[at:at + COLUMNS].rstrip() for at in range(0, len(text), COLUMNS))

    def screen_dump(self, path):
        """Saves a picture of the screen, as PNG or PPM by the path's suffix."""
        self.qmp("screendump", filename=str(path.absolute()), format=path.suffix[1:])

    def press(self, *keys):
        """Presses keys together, by QEMU's names for them: press("ctrl", "c")."""
        strokes = [(key, True) for key in keys] + [(key, False) for key in reversed(keys)]
        self.qmp("input-send-event", events=[
            {"type": "key", "data": {"down": down, "key": {"type": "qcode", "data": key}}}
            for key, down in strokes])
        time.sleep(0.01)  # the emulated keyboard holds only 16 bytes

    def type(self, text):
        for character in text:
            self.press(*_keys_for(character))
