"""What an XLSX file holds that its reader, calamine, does not tell or cannot bear.

It blanks errors and formulas with no value, knows nothing of hidden rows, and holds a sheet as the whole rectangle up
to its last cell. So each sheet is scanned first, and a sparse one is packed without its empty rows and columns.
"""

import io
import re
import shutil
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.sheet import ERROR, NO_VALUE, check_width

_CELL = rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>"""
_FILLED_CELL = re.compile(_CELL + rb"(?!</(?:\w+:)?c>)")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\bt=["']e["'][^>]*>""")
# A formula that gives an empty text is marked t="str", and has a value.
_BARE_FORMULA = re.compile(
    rb"""(<(?:\w+:)?c\s(?![^>]*\bt=["']str["'])[^>]*>)\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*"""
    rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s(?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c(?:\s[^>]*)?(?:/>|></(?:\w+:)?c>)|<(?:\w+:)?dimension\b[^>]*/>")
_PLACE = re.compile(rb"""(<(?:\w+:)?(?:c|row)\s[^>]*?\br=["'])([A-Za-z]*)(\d+)""")
_BLOCK_BYTES, _SPARE_CELLS = 1 << 22, 500_000


@dataclass
class SheetScan:
    """Rows and columns count from 0. `marks` are the cells that must not be read as empty."""

    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    cells: int = 0
    marks: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)

    @property
    def is_sparse(self) -> bool:
        if not self.cells:
            return False
        return (
            self.columns[-1] >= limits.COLUMNS
            or (self.rows[-1] + 1) * (self.columns[-1] + 1) > 4 * self.cells + _SPARE_CELLS
        )


@dataclass(frozen=True)
class Scanned:
    """`content` is what calamine should open. `sheets` are by name."""

    content: Path | io.BytesIO
    sheets: dict[str, SheetScan]
    is_from_1904: bool


def plain_name(name: str) -> str:
    """Some programs write a zip's paths with backslashes."""
    return name.replace("\\", "/").removeprefix("/")


def scan_xlsx(path: Path, file: str) -> Scanned:
    with zipfile.ZipFile(path) as archive:
        names = {plain_name(name): name for name in archive.namelist()}
        book = ElementTree.fromstring(archive.read(names["xl/workbook.xml"]))
        links = ElementTree.fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
        targets = {link.get("Id"): plain_name(link.get("Target", "")).rpartition("/")[2] for link in links}
        parts = {
            sheet.get("name", ""): targets.get(link, "")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        scans = {}
        for name, stored in names.items():
            if (part := name.rpartition("/")[2]) in parts.values() and name.count("/") < 3:
                with archive.open(stored) as stream:
                    scans[part] = _scan(stream, file)
        is_sound = all(map(str.__eq__, names, names.values())) and not any(one.is_sparse for one in scans.values())
        return Scanned(
            path if is_sound else _repacked(archive, scans),
            {name: scans.get(part, SheetScan()) for name, part in parts.items()},
            any(one.get("date1904") in ("1", "true") for one in book.iterfind("{*}workbookPr")),
        )


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """Each ends with a whole row."""
    rest = b""
    while block := stream.read(_BLOCK_BYTES):
        text = rest + block
        end = text.rfind(b"row>") + 4 if b"row>" in block else text.rfind(b">") + 1
        rest = text[end:][-_BLOCK_BYTES:]
        yield text[:end]
    yield rest


def _scan(stream: IO[bytes], file: str) -> SheetScan:
    found, rows, columns = SheetScan(), set[int](), set[int]()
    for text in _blocks(stream):
        cells = _FILLED_CELL.findall(text)
        found.cells += len(cells)
        rows.update(int(number) - 1 for number in {number for _, number in cells})
        columns.update(map(_column, {letters for letters, _ in cells}))
        check_width(file, max(rows, default=0) + 1, len(columns))
        if len(rows) * len(columns) > limits.SHEET_CELLS:
            raise RefusalError("intake.sheet_too_large", file=file, limit=limits.SHEET_CELLS)
        has_formulas = b"f>" in text
        for mark, tags in (
            (ERROR, _ERROR_CELL.findall(text)),
            (NO_VALUE, _BARE_FORMULA.findall(text) if has_formulas else []),
        ):
            found.marks |= {
                (int(row) - 1, _column(letters)): mark for letters, row in re.findall(_CELL, b"".join(tags))
            }
        found.hidden_rows.update(int(row) - 1 for row in (_HIDDEN_ROW.findall(text) if b"hidden=" in text else ()))
    found.rows, found.columns = sorted(rows), sorted(columns)
    return found


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


def _repacked(archive: zipfile.ZipFile, scans: dict[str, SheetScan]) -> io.BytesIO:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name in archive.namelist():
            scan = scans.get(plain_name(name).rpartition("/")[2])
            with archive.open(name) as stream, packed.open(plain_name(name), "w") as copy:
                if scan and scan.is_sparse:
                    copy.writelines(_closed_up(text, scan) for text in _blocks(stream))
                else:
                    shutil.copyfileobj(stream, copy)
    content.seek(0)
    return content


def _closed_up(text: bytes, scan: SheetScan) -> bytes:
    def moved(place: re.Match[bytes]) -> bytes:
        letters = place[2] and _letters(bisect_left(scan.columns, _column(place[2])))
        return place[1] + letters + b"%d" % (bisect_left(scan.rows, int(place[3]) - 1) + 1)

    return _PLACE.sub(moved, _EMPTY_CELL.sub(b"", text))
