"""The merged cells, errors and hidden rows of an XLSB file. The records are those of Microsoft's [MS-XLSB], 2.4."""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from pipelines.intake.containers.scan import Scanned, SheetScan, check_rectangle, plain_name
from pipelines.intake.containers.sheet import ERROR

_ROW, _BOOK_PROPERTIES, _SHEET, _MERGE = 0, 153, 156, 176
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_ROW_FLAGS_AT, _IS_HIDDEN, _IS_FROM_1904 = 11, 0x10, 0x01
_SHEET_LINK_AT, _NO_TEXT = 8, 0xFFFFFFFF


def scan_xlsb(path: Path, file: str) -> Scanned:
    with zipfile.ZipFile(path) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
        parts = {link.get("Id"): "xl/" + plain_name(link.get("Target", "")).removeprefix("xl/") for link in links}
        sheets, is_from_1904 = {}, False
        for kind, body in _records(archive.read("xl/workbook.bin")):
            if kind == _BOOK_PROPERTIES:
                is_from_1904 = bool(body[0] & _IS_FROM_1904)
            elif kind == _SHEET:
                link, end = _text(body, _SHEET_LINK_AT)
                sheets[_text(body, end)[0]] = _scan(archive.read(parts[link]), file) if link else SheetScan()
    return Scanned(path, sheets, is_from_1904)


def _scan(content: bytes, file: str) -> SheetScan:
    scan, row, height, width = SheetScan(), 0, 0, 0
    for kind, body in _records(content):
        if kind in _FILLED_CELLS:
            column = int.from_bytes(body[:4], "little")
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERROR_CELLS:
                scan.texts[row, column] = ERROR
        elif kind == _ROW:
            row = int.from_bytes(body[:4], "little")
            if body[_ROW_FLAGS_AT] & _IS_HIDDEN:
                scan.hidden_rows.add(row)
        elif kind == _MERGE:
            scan.merges.append(struct.unpack("<4I", body))
    check_rectangle(file, height, width)
    return scan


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
