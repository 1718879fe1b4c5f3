"""The merged cells, errors, hidden rows and footnote marks of an ODS file (OpenDocument 1.3, part 3, section 9)."""

import re
import zipfile
from pathlib import Path
from typing import IO

from lxml import etree

from pipelines.errors import RefusalError
from pipelines.intake.containers.grid import read_raised
from pipelines.intake.containers.scan import Scanned, SheetScan, check_rectangle
from pipelines.intake.containers.sheet import ERROR, NO_VALUE
from pipelines.intake.spelling import is_error

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_NUMBERED_ERROR = re.compile(r"\w+:\d{3}")  # OpenOffice's "Err:502", in any language.


def scan_ods(path: Path, file: str) -> Scanned:
    with zipfile.ZipFile(path) as archive:
        manifest = "META-INF/manifest.xml"
        if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
            raise RefusalError("intake.has_password", file=file)
        with archive.open("content.xml") as stream:
            return _scan(stream, path, file)


def _scan(stream: IO[bytes], path: Path, file: str) -> Scanned:
    sheets, scan, row, width, raised, is_from_1904 = {}, SheetScan(), 0, 0, set[str](), False
    tags = [f"{_TABLE}table-row", f"{_TABLE}table", f"{_TABLE}null-date", f"{_STYLE}text-properties"]
    for _, element in etree.iterparse(stream, tag=tags, resolve_entities=False, no_network=True, huge_tree=True):
        if element.tag == f"{_TABLE}table-row":
            rows = range(row, row := row + _count(element, "rows-repeated"))
            if filled := _filled_cells(element):
                check_rectangle(file, rows.stop, width := max(width, filled[-1][0].stop))
                _note_row(scan, element, rows, filled, raised)
        elif element.tag == f"{_TABLE}table":
            sheets[element.get(f"{_TABLE}name", "")] = scan
            scan, row, width = SheetScan(), 0, 0
        elif element.tag == f"{_TABLE}null-date":
            is_from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
        elif re.match("super|[1-9]", element.get(f"{_STYLE}text-position", "")):
            raised.add(element.getparent().get(f"{_STYLE}name"))
        element.clear()
    return Scanned(path, sheets, is_from_1904)


def _count(element: etree._Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", "1")), 1)


def _filled_cells(row: etree._Element) -> list[tuple[range, etree._Element]]:
    """Each with the columns over which it is repeated."""
    filled, column = [], 0
    for cell in row.iterchildren(*_CELLS):
        columns = range(column, column := column + _count(cell, "columns-repeated"))
        if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
            filled.append((columns, cell))
    return filled


def _note_row(
    scan: SheetScan, row: etree._Element, rows: range, filled: list[tuple[range, etree._Element]], raised: set[str]
) -> None:
    if row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
        scan.hidden_rows.update(rows)
    for columns, cell in filled:
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down * across > 1:
            scan.merges += [(top, top + down - 1, left, left + across - 1) for top in rows for left in columns]
        if text := _mark(cell) or _without_footnotes(cell, raised):
            scan.texts |= {(top, left): text for top in rows for left in columns}


def _mark(cell: etree._Element) -> str | None:
    """LibreOffice and Excel give an error a type of its own. OpenOffice gives it the value 0, and shows the error."""
    kinds = [value for name, value in cell.items() if name.endswith("}value-type")]
    if "error" in kinds:
        return ERROR
    if not cell.get(f"{_TABLE}formula"):
        return None
    shown = cell.findtext(f"{_TEXT}p")
    if shown is None:
        return None if kinds else NO_VALUE
    return ERROR if is_error(shown) or _NUMBERED_ERROR.fullmatch(shown) else None


def _without_footnotes(cell: etree._Element, raised: set[str]) -> str | None:
    """None if the cell has none. `raised` are the styles of raised text."""
    spans = cell.iterfind(f"{_TEXT}p//{_TEXT}span") if raised else ()
    marks = [span for span in spans if span.get(f"{_TEXT}style-name") in raised]
    if not marks:
        return None
    for mark in marks:
        shown = read_raised("".join(mark.itertext()))
        mark.clear(keep_tail=True)
        mark.text = shown
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    return "\n".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p")) or " "
