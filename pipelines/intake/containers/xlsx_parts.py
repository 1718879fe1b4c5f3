"""What an XLSX file holds that its reader, calamine, does not tell or cannot bear.

It blanks errors and formulas with no value, knows nothing of hidden rows, runs a footnote's mark into the text before
it, and holds a sheet as the whole rectangle up to its last cell. So each sheet is scanned first. If need be, the file
is packed anew without the marks, and a sparse sheet without its empty rows and columns.
"""

import io
import re
import shutil
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from pipelines.intake import limits
from pipelines.intake.containers.grid import read_raised
from pipelines.intake.containers.scan import Scanned, SheetScan, check_rectangle, plain_name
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
_RUN = re.compile(rb"<(?:\w+:)?r>.*?</(?:\w+:)?r>", re.DOTALL)
_BLOCK_BYTES = 1 << 22
# A sheet is sparse if its rectangle is this many times its filled cells, and more than so many cells beyond that.
_SPARSE_TIMES, _SPARE_CELLS = 4, 500_000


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
        raised = {stored for stored in names.values() if stored.endswith(".xml") and _has_raised_text(archive, stored)}
        is_sound = all(map(str.__eq__, names, names.values())) and not any(one.rows for one in scans.values())
        return Scanned(
            path if is_sound and not raised else _repacked(archive, scans, raised),
            {name: scans.get(part, SheetScan()) for name, part in parts.items()},
            any(one.get("date1904") in ("1", "true") for one in book.iterfind("{*}workbookPr")),
        )


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """Each ends with a whole row, or a whole shared text."""
    rest = b""
    while block := stream.read(_BLOCK_BYTES):
        text = rest + block
        ending = next((tag for tag in (b"row>", b"si>") if tag in block), b">")
        end = text.rfind(ending) + len(ending)
        rest = text[end:][-_BLOCK_BYTES:]
        yield text[:end]
    yield rest


def _scan(stream: IO[bytes], file: str) -> SheetScan:
    found, rows, columns, filled = SheetScan(), set[int](), set[int](), 0
    for text in _blocks(stream):
        cells = _FILLED_CELL.findall(text)
        filled += len(cells)
        rows.update(int(number) - 1 for number in {number for _, number in cells})
        columns.update(map(_column, {letters for letters, _ in cells}))
        check_width(file, max(rows, default=0) + 1, len(columns))
        check_rectangle(file, len(rows), len(columns))
        has_formulas = b"f>" in text
        for mark, tags in (
            (ERROR, _ERROR_CELL.findall(text)),
            (NO_VALUE, _BARE_FORMULA.findall(text) if has_formulas else []),
        ):
            found.texts |= {
                (int(row) - 1, _column(letters)): mark for letters, row in re.findall(_CELL, b"".join(tags))
            }
        found.hidden_rows.update(int(row) - 1 for row in (_HIDDEN_ROW.findall(text) if b"hidden=" in text else ()))
    height, width = max(rows, default=0) + 1, max(columns, default=0) + 1
    if width > limits.COLUMNS or height * width > _SPARSE_TIMES * filled + _SPARE_CELLS:
        found.rows, found.columns = sorted(rows), sorted(columns)
    return found


def _has_raised_text(archive: zipfile.ZipFile, name: str) -> bool:
    with archive.open(name) as stream:
        return any(b"superscript" in text and b"rPr>" in text for text in _blocks(stream))


def _without_footnotes(text: bytes) -> bytes:
    def kept(run: re.Match[bytes]) -> bytes:
        if b"superscript" not in run[0]:
            return run[0]
        return re.sub(rb"(?<=>)[^<>]+(?=</)", lambda shown: read_raised(shown[0].decode()).encode(), run[0])

    return _RUN.sub(kept, text)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


def _repacked(archive: zipfile.ZipFile, scans: dict[str, SheetScan], raised: set[str]) -> io.BytesIO:
    """`raised` are the parts that have raised text."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name in archive.namelist():
            scan = scans.get(plain_name(name).rpartition("/")[2])
            with archive.open(name) as stream, packed.open(plain_name(name), "w") as copy:
                texts = map(_without_footnotes, _blocks(stream)) if name in raised else _blocks(stream)
                if scan and scan.rows:
                    copy.writelines(_closed_up(text, scan) for text in texts)
                elif name in raised:
                    copy.writelines(texts)
                else:
                    shutil.copyfileobj(stream, copy)
    content.seek(0)
    return content


def _closed_up(text: bytes, scan: SheetScan) -> bytes:
    def moved(place: re.Match[bytes]) -> bytes:
        letters = place[2] and _letters(bisect_left(scan.columns, _column(place[2])))
        return place[1] + letters + b"%d" % (bisect_left(scan.rows, int(place[3]) - 1) + 1)

    return _PLACE.sub(moved, _EMPTY_CELL.sub(b"", text))
