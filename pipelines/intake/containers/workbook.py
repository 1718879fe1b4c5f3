"""Workbooks as sheets: XLSX, XLSB and ODS by calamine, and XLS by xlrd."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.grid import Grid
from pipelines.intake.containers.sheet import ERROR, Sheet
from pipelines.intake.containers.xlsx_parts import Scanned, SheetScan, plain_name, scan_xlsx
from pipelines.messages import Message

_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>(.*?)</table:table-row>|<table:table\s", re.DOTALL)
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_XLSB_SETTINGS = b"\x99\x01"  # The record of the workbook's properties; its first flag is for dates from 1904.


def open_zipped(path: Path, file: str) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        names = set(map(plain_name, archive.namelist()))
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise RefusalError("intake.unpacks_too_large", file=file, limit=limits.UNPACKED_BYTES >> 20)
        if "xl/workbook.xml" in names:
            scanned = scan_xlsx(path, file)
        elif "xl/workbook.bin" in names:
            flags = archive.read("xl/workbook.bin").partition(_XLSB_SETTINGS)[2][1:2]
            scanned = Scanned(path, {}, bool(flags and flags[0] & 1))
        elif "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            _check_ods(archive.read("content.xml"), file)
            scanned = Scanned(path, {}, is_from_1904=False)
        elif not names.isdisjoint({"word/document.xml", "mimetype"}):
            raise RefusalError("intake.other_form", file=file, form=Message("value.form.document"))
        else:
            raise RefusalError("intake.not_a_table", file=file)
    return _read(scanned, file)


def _check_ods(content: bytes, file: str) -> None:
    """A few bytes can repeat a cell over a whole sheet, and calamine would hold that rectangle."""

    def repeats(attributes: bytes) -> int:
        return int(found[1]) if (found := re.search(rb'-repeated="(\d+)"', attributes)) else 1

    rows = width = 0
    for row in _ODS_ROW.finditer(content):
        rows, column = 0 if row[1] is None else rows + repeats(row[1]), 0
        for cell in _ODS_CELL.findall(row[2] or b""):
            column += repeats(cell)
            if b"value-type" in cell and rows * (width := max(width, column)) > limits.SHEET_CELLS:
                raise RefusalError("intake.sheet_too_large", file=file, limit=limits.SHEET_CELLS)


def _read(scanned: Scanned, file: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = []
    stream = scanned.content.open("rb") if isinstance(scanned.content, Path) else scanned.content
    with stream, CalamineWorkbook.from_filelike(stream) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                grid = Grid(file, about.name, about.visible != SheetVisibleEnum.Visible, scanned.is_from_1904)
                if not grid.is_hidden:
                    _fill(grid, book.get_sheet_by_name(about.name), scanned.sheets.get(about.name, SheetScan()))
                sheets.append(grid.sheet())
    return sheets


def _fill(grid: Grid, page: Any, scan: SheetScan) -> None:
    """A sparse sheet was closed up, and its cells go back to their places. One beyond the widest table stands last."""
    indent = [""] * (page.start[1] if page.start else 0)
    places = [min(column, limits.COLUMNS - len(scan.columns) + index) for index, column in enumerate(scan.columns)]
    for row, values in enumerate(page.iter_rows() if page.start else ()):
        if not scan.is_sparse:
            grid.add(row, indent + values)
        elif values.count("") < len(values):
            spread = {places[index]: value for index, value in enumerate(indent + values) if value != ""}
            grid.add(scan.rows[row], [spread.get(column, "") for column in range(max(spread) + 1)])
    for (row, column), mark in scan.marks.items():
        grid.put(row, places[scan.columns.index(column)], mark)
    grid.merges = [(top, bottom, left, right) for (top, left), (bottom, right) in page.merged_cell_ranges or []]
    grid.hidden_rows = scan.hidden_rows


def open_xls(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """Before Excel 97 text is in a code page, which old Russian programs leave out or give as the Western one."""
    import xlrd

    def opened(encoding: str | None) -> Any:
        options = {
            "formatting_info": True,
            "ragged_rows": True,
            "logfile": io.StringIO(),
            "encoding_override": encoding,
        }
        return xlrd.open_workbook(file_contents=path.read_bytes(), **options)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERROR
        return xlrd.xldate_as_datetime(cell.value, book.datemode) if cell.ctype == xlrd.XL_CELL_DATE else cell.value

    book, notes, sheets = opened(None), [], list[Sheet]()
    if book.biff_version < 80 and (encoding or book.codepage in (None, 1252)):
        book, notes = (
            opened(encoding or "cp1251"),
            [] if encoding else [Message("intake.encoding_guessed", encoding="cp1251")],
        )
    for page in book.sheets():
        grid = Grid(file, page.name, page.visibility != 0, bool(book.datemode), notes=[] if sheets else notes)
        for row in range(page.nrows):
            grid.add(row, [value(cell) for cell in page.row(row)])
        grid.merges = [(top, bottom - 1, left, right - 1) for top, bottom, left, right in page.merged_cells]
        grid.hidden_rows = {row for row, about in page.rowinfo_map.items() if about.hidden}
        sheets.append(grid.sheet())
    return sheets
