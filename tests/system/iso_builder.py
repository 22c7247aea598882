"""Builds ISO 9660 and High Sierra images of kinds that no mastering tool makes, sound or not.

A tree of File and Dir goes into an Image. Clause numbers are those of ECMA-119.
"""
import struct
import zlib
from dataclasses import dataclass, field

SECTOR = 2048
HIDDEN, DIRECTORY, ASSOCIATED, MORE_EXTENTS = 0x01, 0x02, 0x04, 0x80
FILLER = b"\xEE"  # wherever a reader must not look: attribute records and interleave gaps
DATE = bytes([99, 12, 31, 23, 59, 58])


def both(value, size=4):
    return value.to_bytes(size, "little") + value.to_bytes(size, "big")


def raw(text):
    return text.encode() if isinstance(text, str) else text


def susp(tag, body=b"", version=1):
    return raw(tag) + bytes([4 + len(body), version]) + body


def px(mode, user=0, group=0):
    return susp("PX", both(mode) + both(1) + both(user) + both(group))


def ce(block, offset, length):
    return susp("CE", both(block) + both(offset) + both(length))


def er(identifier):
    return susp("ER", bytes([len(identifier), 0, 0, 1]) + raw(identifier))


def nm(name, piece=200):
    name = raw(name)
    return [susp("NM", bytes([at + piece < len(name)]) + name[at:at + piece])
            for at in range(0, len(name), piece)]


def sl(target, piece=100):
    """One SL entry for each component, or for each piece of a long one."""
    target = raw(target)
    components = [b"\x08\x00"] if target.startswith(b"/") else []
    for name in filter(None, target.split(b"/")):
        if name in (b".", b".."):
            components.append(bytes([2 * len(name), 0]))
            continue
        for at in range(0, len(name), piece):
            text = name[at:at + piece]
            components.append(bytes([at + piece < len(name), len(text)]) + text)
    return [susp("SL", bytes([number < len(components)]) + component)
            for number, component in enumerate(components, 1)]


def zisofs(name, data, shift=15, **options):
    """A compressed File. Blocks of zeros are stored with no bytes at all."""
    blocks = [data[at:at + (1 << shift)] for at in range(0, len(data), 1 << shift)]
    packed = [zlib.compress(block) if any(block) else b"" for block in blocks]
    pointers = [16 + 4 * (len(blocks) + 1)]
    for block in packed:
        pointers.append(pointers[-1] + len(block))
    stored = (bytes.fromhex("37E45396C9DBD607") + struct.pack("<IBBxx", len(data), 4, shift)
              + struct.pack(f"<{len(pointers)}I", *pointers) + b"".join(packed))
    marker = susp("ZF", b"pz" + bytes([4, shift]) + both(len(data)))
    return File(name, stored, expanded=data, extra=[marker], **options)


@dataclass(eq=False)
class File:
    name: object                # str or bytes; for Rock Ridge and Joliet if the image has them
    data: bytes = b""
    identifier: object = None   # in the primary tree, in place of one made from the name
    flags: int = 0
    zone: int = 0               # quarter hours east
    attribute_blocks: int = 0
    interleave: tuple = (0, 0)  # blocks in a unit and in a gap
    part_size: int = 0          # splits the file into extents, laid out last first
    parts: list = None          # (block, size) of each extent, in place of the real ones
    prefix: bytes = b""         # system use data that stands before any SUSP entries
    entries: list = None        # SUSP entries in place of PX and NM
    extra: list = ()            # SUSP entries after those
    target: object = None       # makes it a symbolic link
    mode: int = 0o100644
    alias: object = None        # a Dir whose extent this record names
    # What a reader should make of it:
    shown: object = None        # its name, if not `name`; False if it is not to be listed
    expanded: bytes = None      # its contents, if not `data`


@dataclass(eq=False)
class Dir(File):
    data: list = field(default_factory=list)
    mode: int = 0o040755
    moved_to: object = None     # the Dir in which Rock Ridge relocation records it


def expected_lines(directory, path=""):
    """What `manifest` should print, from the tree alone."""
    lines, pending = [], [(directory, path)]
    while pending:
        directory, path = pending.pop()
        for entry in directory.data:
            if entry.shown is False:
                continue
            here = f"{path}/{entry.shown or entry.name}"
            contents = entry.data if entry.expanded is None else entry.expanded
            if isinstance(entry, Dir):
                lines.append(f"d - - {here}")
                pending.append((entry, here))
            elif entry.alias:
                lines.append(f"d - - {here}")
            elif entry.target:
                lines.append(f"l - - {here} -> {entry.target}")
            elif entry.mode >> 12 != 0o10:
                lines.append(f"o - - {here}")
            else:
                lines.append(f"f {len(contents)} {zlib.crc32(contents):08x} {here}")
    return sorted(lines)


class Image:
    """Afterwards `data` is the image, and `position[entry]` the offset of its (first) primary
    record; `extents[entry]` lists (block, size) for a File and for a Dir's primary extent."""

    def __init__(self, entries, *, block_size=SECTOR, high_sierra=False, rock_ridge=False,
                 root_entries=None, root_prefix=b"", skip=0, joliet=None, joliet_suffix="",
                 extra_descriptors=(), exact_sizes=False, label="BUILT"):
        self.root = Dir("", list(entries))
        self.block_size, self.high_sierra, self.rock_ridge = block_size, high_sierra, rock_ridge
        self.root_entries = [px(0o040755), er("RRIP_1991A")] if root_entries is None \
            else root_entries
        self.root_prefix, self.skip, self.exact_sizes = root_prefix, skip, exact_sizes
        self.joliet, self.joliet_suffix, self.label = joliet, joliet_suffix, label
        self.extra_descriptors = list(extra_descriptors)
        self.extents, self.joliet_extents, self.position = {}, {}, {}
        self.rebuild()

    def rebuild(self):
        # No size depends on an address, so the second pass has all addresses from the first.
        for _ in range(2):
            self._lay_out()
        return self

    def patch(self, offset, data):
        self.data[offset:offset + len(data)] = data
        return self

    def start_of(self, entry):
        return self.extents[entry][0][0] * self.block_size

    def write(self, path, size=None):
        """`size` cuts the file short, or lengthens it with a hole."""
        with path.open("wb") as file:
            file.write(self.data)
            file.truncate(size)
        return path

    def _append(self, data, alignment=None):
        self.data += bytes(-len(self.data) % (alignment or self.block_size))
        block = len(self.data) // self.block_size
        self.data += data
        return block

    def _lay_out(self):
        trees = [False, True] if self.joliet else [False]
        self.data = bytearray((17 + len(trees) + len(self.extra_descriptors)) * SECTOR)
        order = [(self.root, self.root)]
        for directory, _ in order:
            order += [(child, directory) for child in directory.data if isinstance(child, Dir)]
        self._moved = [directory for directory, _ in order if directory.moved_to]
        tables = [self._add_path_tables(order, joliet) for joliet in trees]
        for joliet in trees:
            for directory, parent in order:
                self._add_directory(directory, parent, joliet)
        for directory, _ in order:
            for entry in directory.data:
                if not isinstance(entry, Dir):
                    self._add_file(entry)
        self._append(bytes(8 * SECTOR), SECTOR)  # libarchive reads ahead while it probes
        descriptors = [self._descriptor(joliet, *table) for joliet, table in zip(trees, tables)]
        descriptors += self.extra_descriptors + [self._heading(255, 16 + len(descriptors))]
        for sector, descriptor in enumerate(descriptors, 16):
            self.patch(sector * SECTOR, descriptor)

    def _extent(self, directory, joliet):
        return (self.joliet_extents if joliet else self.extents).get(directory, [(0, 0)])[0]

    def _add_file(self, file):
        step = file.part_size or len(file.data) or 1
        unit, gap = (count * self.block_size for count in file.interleave)
        extents = []
        for at in reversed(range(0, len(file.data) or 1, step)):
            part = file.data[at:at + step]
            stream = FILLER * (file.attribute_blocks * self.block_size) + part
            if unit:
                stream = (FILLER * gap).join(stream[i:i + unit]
                                             for i in range(0, len(stream), unit))
            extents.insert(0, (self._append(stream), len(part)))
        self.extents[file] = file.parts or extents

    def _identifier(self, entry, directory, joliet):
        suffix = "" if isinstance(entry, Dir) or entry.alias else ";1"
        if joliet:
            return (entry.name + (suffix and self.joliet_suffix)).encode("utf-16-be",
                                                                         "surrogatepass")
        if entry.identifier is not None:
            return raw(entry.identifier)
        if self.rock_ridge or self.joliet:
            return raw(f"N{directory.data.index(entry):05}{suffix and '.'}{suffix}")
        return raw(entry.name) + raw(suffix)

    def _record(self, identifier, extent, flags, entry, system_use=b""):
        """9.1"""
        zone_and_flags = [flags, 0] if self.high_sierra else [entry.zone & 0xFF, flags]
        body = (bytes([entry.attribute_blocks]) + both(extent[0]) + both(extent[1]) + DATE
                + bytes([*zone_and_flags, *entry.interleave]) + both(1, 2)
                + bytes([len(identifier)]) + identifier + bytes(1 - len(identifier) % 2)
                + system_use + bytes(len(system_use) % 2))
        return bytes([1 + len(body)]) + body

    def _system_use(self, entry, identifier, link=()):
        if not self.rock_ridge:
            return entry.prefix
        entries = entry.entries
        if entries is None:
            entries = [px(0o120777 if entry.target else entry.mode), *nm(entry.name),
                       *sl(entry.target or "")]
        prefix = entry.prefix or FILLER * self.skip
        return prefix + self._spill([*entries, *entry.extra, *link],
                                    220 - len(identifier) - len(prefix))

    def _spill(self, entries, room):
        """Moves what does not fit in `room` bytes into a chain of continuation areas."""
        if sum(map(len, entries)) <= room:
            return b"".join(entries)
        kept = b""
        while len(kept) + len(entries[0]) + len(ce(0, 0, 0)) <= room:
            kept += entries.pop(0)
        area = self._spill(entries, self.block_size)
        return kept + ce(self._append(area), 0, len(area))

    def _dot_records(self, directory, parent, joliet):
        own, above = directory.prefix, parent.prefix
        if self.rock_ridge and not joliet:
            own = above = FILLER * self.skip + px(0o040755)
            if directory is self.root:
                own = self.root_prefix + susp("SP", b"\xBE\xEF" + bytes([self.skip])) \
                    + b"".join(self.root_entries)
            if directory.moved_to:
                above += susp("PL", both(self._extent(parent, False)[0]))
                parent = directory.moved_to
        return [(None, self._record(name, self._extent(which, joliet), DIRECTORY, which, use))
                for name, which, use in [(b"\0", directory, own), (b"\1", parent, above)]]

    def _records(self, directory, parent, joliet):
        yield from self._dot_records(directory, parent, joliet)
        for entry in directory.data:
            identifier = self._identifier(entry, directory, joliet)
            flags, link = entry.flags, []
            if entry in self._moved and not joliet:
                extents, link = [(0, 0)], [susp("CL", both(self._extent(entry, False)[0]))]
            elif isinstance(entry, Dir) or entry.alias:
                extents = entry.parts or [self._extent(entry.alias or entry, joliet)]
                flags |= DIRECTORY
            else:
                if entry not in self.extents:  # first pass: only the number of them matters
                    self.extents[entry] = entry.parts or [(0, 0)] * (
                        -(-len(entry.data) // entry.part_size) if entry.part_size else 1)
                extents = self.extents[entry]
            use = b"" if joliet else self._system_use(entry, identifier, link)
            for number, extent in enumerate(extents, 1):
                more = MORE_EXTENTS if number < len(extents) else 0
                yield entry, self._record(identifier, extent, flags | more, entry, use)
        for number, entry in enumerate(self._moved):
            if entry.moved_to is directory and not joliet:
                identifier = raw(f"R{number:05}")
                yield None, self._record(identifier, self._extent(entry, False), DIRECTORY, entry,
                                         self._system_use(entry, identifier, [susp("RE")]))

    def _add_directory(self, directory, parent, joliet):
        """6.8.1. Continuation areas come after it, which is where libarchive needs them."""
        end = len(self.data)
        size = len(self._pack(self._records(directory, parent, joliet))[0])
        del self.data[end:]
        lead = directory.attribute_blocks * self.block_size
        block = self._append(FILLER * lead + bytes(size + -size % SECTOR), SECTOR)
        start = block * self.block_size + lead
        extents = self.joliet_extents if joliet else self.extents
        extents[directory] = [(block, size if self.exact_sizes else size + -size % SECTOR)]
        records, offsets = self._pack(self._records(directory, parent, joliet))
        self.patch(start, records)
        if not joliet:
            self.position.update({entry: start + at for entry, at in offsets.items()})

    @staticmethod
    def _pack(records):
        packed, offsets = bytearray(), {}
        for entry, record in records:
            if len(packed) % SECTOR + len(record) > SECTOR:
                packed += bytes(-len(packed) % SECTOR)
            offsets.setdefault(entry, len(packed))
            packed += record
        return packed, offsets

    def _add_path_tables(self, order, joliet):
        """9.4. Returns their size and their two blocks."""
        numbers = {directory: number for number, (directory, _) in enumerate(order, 1)}
        blocks = []
        for endian in "<>":
            table = b""
            for directory, parent in order:
                name = b"\0" if directory is self.root \
                    else self._identifier(directory, parent, joliet)
                fields = len(name), directory.attribute_blocks, self._extent(directory, joliet)[0]
                table += (struct.pack(endian + "IBBH", *reversed(fields), numbers[parent])
                          if self.high_sierra
                          else struct.pack(endian + "BBIH", *fields, numbers[parent]))
                table += name + bytes(len(name) % 2)
            blocks.append(self._append(table, SECTOR))
        return len(table), *blocks

    def _heading(self, kind, sector):
        if self.high_sierra:
            return both(sector * SECTOR // self.block_size) + bytes([kind]) + b"CDROM\1"
        return bytes([kind]) + b"CD001\1"

    def _descriptor(self, joliet, table_size, little_table, big_table):
        """8.4, and its forerunner in High Sierra."""
        def text(value, size):
            return value.ljust(size).encode("utf-16-be" if joliet else "ascii")[:size]

        copies = 4 if self.high_sierra else 2
        date = b"1999123123595800" + (b"" if self.high_sierra else b"\x04")
        return (self._heading(2 if joliet else 1, 16) + b"\0" + text("", 32) + text(self.label, 32)
                + bytes(8) + both(len(self.data) // self.block_size)
                + raw(self.joliet if joliet else "").ljust(32, b"\0") + both(1, 2) * 2
                + both(self.block_size, 2) + both(table_size)
                + struct.pack("<I", little_table).ljust(4 * copies, b"\0")
                + struct.pack(">I", big_table).ljust(4 * copies, b"\0")
                + self._record(b"\0", self._extent(self.root, joliet), DIRECTORY, self.root)
                + text("", 128) + text("PUBLISHER", 128) + text("", 128) * 2
                + (text("", 32) * 2 if self.high_sierra else text("", 37) * 3) + date * 4 + b"\1")
