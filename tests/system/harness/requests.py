"""Device requests, packed as Microsoft's CD-ROM driver specification lays them out."""
import re
import struct
from typing import NamedTuple

DONE, BUSY, ERROR = 0x0100, 0x0200, 0x8000
HSG, RED_BOOK = 0, 1


class Reply(NamedTuple):
    status: int
    packet: bytes
    buffer: bytes  # its first 64 bytes

    @property
    def count(self):
        return int.from_bytes(self.packet[0x12:0x14], "little")


def failed(code):
    return ERROR | DONE | code


def red_book(sector):
    """The packed address: frame, second, minute."""
    seconds, frame = divmod(sector + 150, 75)
    return frame | seconds % 60 << 8 | seconds // 60 << 16


def packet(command, body=b"", length=None, links=bytes(8)):
    return bytes([length or 13 + len(body), 0, command, 0, 0]) + links + body


def parse_reply(output):
    lines = dict(re.findall(r"^(status|packet|buffer) ([0-9a-f]+)$", output, re.MULTILINE))
    assert len(lines) == 3, output
    return Reply(int(lines["status"], 16), *map(bytes.fromhex, (lines["packet"], lines["buffer"])))


class CdDriver:
    """One drive letter's driver, reached through the shell's `request`."""

    def __init__(self, machine, letter):
        self.machine, self.letter = machine, letter

    def send(self, request, buffer=b""):
        command = f"request {self.letter} {request.hex()} {buffer.hex()}"
        return parse_reply(self.machine.run(command))

    def plain(self, command):
        return self.send(packet(command)).status

    def ioctl(self, command, block, size):
        return self.send(packet(command, struct.pack("<BIHHI", 0, 0, size, 0, 0)), bytes(block))

    def ask(self, size, *block):
        return self.ioctl(0x03, block, size)

    def answer(self, size, *block):
        """The control block of an IOCTL INPUT that has to succeed, without its code."""
        reply = self.ask(size, *block)
        assert reply.status & ~BUSY == DONE and reply.count == size
        assert not any(reply.buffer[size:]), "the driver wrote past the control block"
        return reply.buffer[1:size]

    def tell(self, *block):
        return self.ioctl(0x0C, block, len(block)).status

    def device_status(self):
        return int.from_bytes(self.answer(5, 0x06), "little")

    def transfer(self, command, start, count, mode=0, addressing=HSG, interleave=(0, 0), data=b""):
        body = struct.pack("<BIHIBBB", addressing, 0, count, start, mode, *interleave)
        return self.send(packet(command, body), data)

    def read(self, start, count=1, **options):
        return self.transfer(0x80, start, count, **options)

    def seek(self, start, addressing=HSG):
        return self.send(packet(0x83, struct.pack("<BIHI", addressing, 0, 0, start))).status

    def play(self, start, count, addressing=HSG):
        return self.send(packet(0x84, struct.pack("<BII", addressing, start, count))).status
