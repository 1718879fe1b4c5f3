"""Excel workbooks as sheets. A merged cell's value stands in each row that it covers."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.sheet import CHUNK_ROWS, HEAD_ROWS, Row, Sheet, check_width, frame_of
from pipelines.messages import Message

_Grid = list[list[Any]]
_Merge = tuple[int, int, int, int]  # first row, last row, first column, last column; all from 0
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\bt=["']e["'][^>]*>""")
_ERROR = "#ERROR"
_SCAN_BYTES = 1 << 22


def open_xlsx(path: Path, file: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    errors = _scan(path, file)
    sheets = []
    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                page = book.get_sheet_by_name(about.name)
                merges = [(top, bottom, left, right) for (top, left), (bottom, right) in page.merged_cell_ranges or []]
                grid = page.to_python(skip_empty_area=False)
                for row, column in errors.get(about.name, ()):
                    grid[row][column] = _ERROR
                sheets.append(_sheet(file, about.name, grid, merges, about.visible != SheetVisibleEnum.Visible))
    return sheets


def _scan(path: Path, file: str) -> dict[str, set[tuple[int, int]]]:
    """Hold a workbook to the limits before it is opened. Returns each sheet's error cells, which calamine blanks."""
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            if "word/document.xml" in archive.namelist():
                raise RefusalError("intake.other_form", file=file, form=Message("value.form.document"))
            raise RefusalError("intake.not_a_table", file=file)
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise RefusalError("intake.unpacks_too_large", file=file, limit=limits.UNPACKED_BYTES >> 20)
        errors = {}
        for name in archive.namelist():
            with archive.open(name) as stream:
                errors[name.rpartition("/")[2]] = _scan_part(stream, file)
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
        return {
            sheet.get("name", ""): errors.get(parts.get(link, ""), set())
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }


def _scan_part(stream: IO[bytes], file: str) -> set[tuple[int, int]]:
    errors: set[tuple[int, int]] = set()
    rows, columns, tail = 0, 0, b""
    while block := stream.read(_SCAN_BYTES):
        text, tail = tail + block, block[-256:]
        cells = _FILLED_CELL.findall(text)
        rows = max([rows, *map(int, {number for _, number in cells})])
        columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
        check_width(file, rows, columns)
        if rows * columns > limits.SHEET_CELLS:
            raise RefusalError("intake.sheet_too_large", file=file, limit=limits.SHEET_CELLS)
        failed = _FILLED_CELL.findall(b"".join(_ERROR_CELL.findall(text)))
        errors.update((int(number) - 1, _column_number(letters) - 1) for letters, number in failed)
    return errors


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def open_xls(path: Path, file: str) -> list[Sheet]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return _ERROR
        return xlrd.xldate_as_datetime(cell.value, book.datemode) if cell.ctype == xlrd.XL_CELL_DATE else cell.value

    sheets = []
    with xlrd.open_workbook(file_contents=path.read_bytes(), formatting_info=True, logfile=io.StringIO()) as book:
        for page in book.sheets():
            grid = [[value(cell) for cell in page.row(row)] for row in range(page.nrows)]
            merges = [(top, bottom - 1, left, right - 1) for top, bottom, left, right in page.merged_cells]
            sheets.append(_sheet(file, page.name, grid, merges, page.visibility != 0))
    return sheets


def _sheet(file: str, name: str, grid: _Grid, merges: Iterable[_Merge], is_hidden: bool) -> Sheet:
    if is_hidden:
        return Sheet(name, [], partial(_chunks, []), (Message("intake.sheet_hidden", sheet=name),))
    for top, bottom, left, right in merges:
        if top < len(grid) and left < len(grid[top]):
            # Across, only a heading over sub-headings is repeated: elsewhere that would put a value in a wrong column.
            below = grid[bottom + 1][left : right + 1] if bottom + 1 < min(len(grid), HEAD_ROWS) else []
            is_group = bool(below) and right - left < 4 and all(isinstance(cell, str) and cell for cell in below)
            for row in grid[top : bottom + 1]:
                for column in range(left, right + 1 if is_group else left + 1):
                    row[column] = grid[top][left]
    rows = [(line, [_text(cell) for cell in row]) for line, row in enumerate(grid, 1) if row.count("") < len(row)]
    check_width(file, 1, len(grid[0]) if grid else 0)
    return Sheet(name, rows[:HEAD_ROWS], partial(_chunks, rows))


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel's own precision, without the binary tail
    if isinstance(value, dt.datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    return str(value)


def _chunks(rows: list[Row], width: int) -> Iterator[pl.DataFrame]:
    for start in range(0, len(rows), CHUNK_ROWS):
        yield frame_of(rows[start : start + CHUNK_ROWS], width)
