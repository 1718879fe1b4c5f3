"""The merged cells, errors, hidden rows and footnote marks of an XLSB file, by Microsoft's [MS-XLSB], 2.4."""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from pipelines.intake.containers.grid import without_raised_marks
from pipelines.intake.containers.scan import Scanned, SheetScan, check_rectangle, plain_name
from pipelines.intake.containers.sheet import ERROR

_ROW, _BOOK_PROPERTIES, _SHEET, _MERGE = 0, 153, 156, 176
_FONT, _SHARED_TEXT, _SHARED_CELL, _RICH_CELL = 43, 19, 7, 62
_FILLED_CELLS, _ERROR_CELLS = (*range(2, 12), _RICH_CELL), (3, 11)
_CELL_VALUE_AT, _FONT_SCRIPT_AT, _RAISED, _HAS_RUNS = 8, 6, 1, 0x01
_ROW_FLAGS_AT, _IS_HIDDEN, _IS_FROM_1904 = 11, 0x10, 0x01
_SHEET_LINK_AT, _NO_TEXT = 8, 0xFFFFFFFF


def scan_xlsb(path: Path, file: str) -> Scanned:
    with zipfile.ZipFile(path) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
        parts = {link.get("Id"): "xl/" + plain_name(link.get("Target", "")).removeprefix("xl/") for link in links}
        raised = [body[_FONT_SCRIPT_AT] == _RAISED for body in _bodies(archive, "xl/styles.bin", _FONT)]
        shared = _bodies(archive, "xl/sharedStrings.bin", _SHARED_TEXT) if any(raised) else []
        marked = {index: _rich_text(body, raised) for index, body in enumerate(shared) if body[0] & _HAS_RUNS}
        sheets, is_from_1904 = {}, False
        for kind, body in _records(archive.read("xl/workbook.bin")):
            if kind == _BOOK_PROPERTIES:
                is_from_1904 = bool(body[0] & _IS_FROM_1904)
            elif kind == _SHEET:
                link, end = _text(body, _SHEET_LINK_AT)
                scan = _scan(archive.read(parts[link]), file, raised, marked) if link else SheetScan()
                sheets[_text(body, end)[0]] = scan
    return Scanned(path, sheets, is_from_1904)


def _scan(content: bytes, file: str, raised: list[bool], marked: dict[int, str]) -> SheetScan:
    """`raised` says which fonts are so. `marked` are the shared texts that change their font, as they are read."""
    scan, row, height, width = SheetScan(), 0, 0, 0
    for kind, body in _records(content):
        if kind in _FILLED_CELLS:
            column = int.from_bytes(body[:4], "little")
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERROR_CELLS:
                scan.texts[row, column] = ERROR
            elif kind == _RICH_CELL:
                scan.texts[row, column] = _rich_text(body[_CELL_VALUE_AT:], raised)
            elif kind == _SHARED_CELL and (text := marked.get(struct.unpack_from("<I", body, _CELL_VALUE_AT)[0])):
                scan.texts[row, column] = text
        elif kind == _ROW:
            row = int.from_bytes(body[:4], "little")
            if body[_ROW_FLAGS_AT] & _IS_HIDDEN:
                scan.hidden_rows.add(row)
        elif kind == _MERGE:
            scan.merges.append(struct.unpack("<4I", body))
    check_rectangle(file, height, width)
    return scan


def _rich_text(body: bytes, raised: list[bool]) -> str:
    """Flags, a text, and its runs, each a first character and a font. A mark alone leaves a space."""
    text, end = _text(body, 1)
    count = int.from_bytes(body[end : end + 4], "little") if body[0] & _HAS_RUNS else 0
    runs = struct.iter_unpack("<HH", body[end + 4 : end + 4 + 4 * count])
    return without_raised_marks(text, [(start, any(raised[font : font + 1])) for start, font in runs]) or " "


def _bodies(archive: zipfile.ZipFile, part: str, wanted: int) -> list[bytes]:
    records = _records(archive.read(part) if part in archive.namelist() else b"")
    return [body for kind, body in records if kind == wanted]


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _number(content, at)
        size, at = _number(content, at)
        yield kind, content[at : (at := at + size)]


def _number(content: bytes, at: int) -> tuple[int, int]:
    """With the place after it. Each of up to four bytes gives seven bits, and its eighth says that more follow."""
    number = 0
    for place in range(4):
        number |= (content[at + place] & 0x7F) << 7 * place
        if content[at + place] < 0x80:
            break
    return number, at + place + 1


def _text(body: bytes, at: int) -> tuple[str, int]:
    """With the place after it."""
    length = int.from_bytes(body[at : at + 4], "little")
    end = at + 4 + (0 if length == _NO_TEXT else 2 * length)
    return body[at + 4 : end].decode("utf-16-le"), end
