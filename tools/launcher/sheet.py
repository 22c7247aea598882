"""Finds a CUE sheet's files on the host. Understanding the rest of it is the guest's job."""
import codecs
import os
import re
import unicodedata
from pathlib import Path
from typing import Iterator

from .pc import LaunchError

MAX_BYTES = 256 * 1024  # the guest's limit
FILE_LINE = re.compile(r'(?<![^\r\n])[ \t]*FILE[ \t]*'
                       r'(?:"([^\r\n]*)"|(?<=[ \t])([^\s"][^\r\n]*?)(?=[ \t]))'
                       r'(?=[ \t]*\w+[ \t]*(?:[\r\n\x1a]|$))', re.IGNORECASE)
# For names that are not UTF-8: the code pages of Windows in the West, Japan, Russia and China.
CODE_PAGES = ("cp1252", "cp932", "cp1251", "gbk", "cp1250", "cp437")
IMAGE_SUFFIXES = (".bin", ".img", ".iso", ".wav")


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    return data.decode("utf-8-sig", "surrogateescape")


def _spellings(name: str) -> list[str]:
    raw = name.encode(errors="surrogateescape")
    if raw.decode(errors="replace") == name:
        return [name]
    return [name] + [raw.decode(page, "replace") for page in CODE_PAGES]


def _folded(name: str) -> str:
    # In an ASCII locale, the UTF-8 of a folder's entries comes undecoded.
    name = name.encode(errors="surrogateescape").decode(errors="surrogateescape")
    return unicodedata.normalize("NFC", name).casefold()


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def _look_up(folder: Path, parts: list[str]) -> list[Path]:
    """The files at that path. An exact name wins; otherwise letter case is ignored."""
    found = [folder]
    for part in parts:
        found = [each / part for each in found if os.path.exists(each / part)] or [
            entry for each in found for entry in _entries(each)
            if _folded(entry.name) == _folded(part)]
    return [each for each in found if os.path.isfile(each)]


def _candidates(sheet: Path, name: str, only_file: bool) -> Iterator[list[Path]]:
    """What each way of looking finds, the most literal way first."""
    folder = sheet.parent
    paths = [re.split(r"[/\\]", spelling) for spelling in _spellings(name)]
    bases = [parts[-1].rpartition(":")[2] for parts in paths]
    for parts in paths:
        if parts[0]:
            yield _look_up(folder, parts)
    for base in bases:
        yield _look_up(folder, [base])
    if name.startswith("/"):
        yield _look_up(Path("/"), paths[0])
    if only_file:
        for suffix in (Path(bases[0]).suffix, *IMAGE_SUFFIXES):
            yield [each for each in _look_up(folder, [sheet.stem + suffix]) if each != sheet]
    for base in bases:
        yield [each for below in _entries(folder) for each in _look_up(below, [base])]


def _find(sheet: Path, name: str, only_file: bool, line: int) -> Path:
    found: list[Path] = next(filter(None, _candidates(sheet, name, only_file)), [])
    if len(found) == 1:
        return found[0]
    cause = f"could be {found[0]} or {found[1]}" if found else "is not beside the sheet"
    raise LaunchError(f"line {line}: {name!r} {cause}")


def gather(sheet: Path) -> tuple[bytes, dict[str, Path]]:
    """The sheet with plain names in its FILE lines, and the file that each name stands for."""
    if sheet.stat().st_size > MAX_BYTES:
        raise LaunchError(f"a sheet may have at most {MAX_BYTES // 1024} KiB")
    # No-break spaces count as spaces, except within quotes.
    text = re.sub(r'("[^"\r\n]*")|\xa0', lambda match: match[1] or " ", decode(sheet.read_bytes()))
    only_file = len(FILE_LINE.findall(text)) == 1
    names: dict[Path, str] = {}

    def rename(match: re.Match[str]) -> str:
        line = len(re.findall(r"\r\n?|\n", text[:match.start()])) + 1
        file = _find(sheet, match[1] or match[2] or "", only_file, line)
        suffix = re.sub(r"[^.\w]", "", file.suffix, flags=re.ASCII)
        return f'FILE "{names.setdefault(file, f"{len(names) + 1:02}{suffix}")}"'

    renamed = FILE_LINE.sub(rename, text).encode(errors="surrogateescape")
    return renamed, {name: file for file, name in names.items()}
