"""A workbook of Excel 2003 or earlier as sheets, by xlrd."""

import io
import struct
from pathlib import Path
from typing import Any

import xlrd

from pipelines.errors import RefusalError
from pipelines.intake.containers.grid import Grid, without_raised_marks
from pipelines.intake.containers.sheet import ERROR, NO_VALUE, Sheet
from pipelines.messages import Message

_EXCEL_97, _WESTERN_CODE_PAGE, _RAISED = 80, 1252, 1
_FORMULA_RECORDS, _NO_RESULT = (0x0006, 0x0206, 0x0406), (b"\x03", b"\xff\xff")  # [MS-XLS], 2.4.127 and 2.5.133.


def open_xls(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """Before Excel 97 text is in a code page, which old Russian programs leave out or give as the Western one."""
    book, notes, sheets = _opened(path, file, None), [], list[Sheet]()
    if book.biff_version < _EXCEL_97 and (encoding or book.codepage in (None, _WESTERN_CODE_PAGE)):
        book = _opened(path, file, encoding or "cp1251")
        notes = [] if encoding else [Message("intake.encoding_guessed", encoding="cp1251")]
    never_computed = _never_computed(book)
    for page in book.sheets():
        grid = Grid(file, page.name, page.visibility != 0, bool(book.datemode), notes=[] if sheets else [*notes])
        for row in range(page.nrows):
            grid.add(row, [_value(page, row, column, cell) for column, cell in enumerate(page.row(row))])
        for row, column in never_computed:
            is_on_page = row < page.nrows and column < page.row_len(row)
            if is_on_page and page.cell_type(row, column) == xlrd.XL_CELL_TEXT and not page.cell_value(row, column):
                grid.put(row, column, NO_VALUE)
        grid.merges = [(top, bottom - 1, left, right - 1) for top, bottom, left, right in page.merged_cells]
        grid.hidden_rows = {row for row, about in page.rowinfo_map.items() if about.hidden}
        sheets.append(grid.sheet())
    return sheets


def _opened(path: Path, file: str, encoding: str | None) -> Any:
    """A Word document, and an XLSX file with a password, are in the same kind of container. Its parts' names tell."""
    content = path.read_bytes()
    options = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO(), "encoding_override": encoding}
    try:
        return xlrd.open_workbook(file_contents=content, on_demand=True, **options)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content:
            raise RefusalError("intake.has_password", file=file) from None
        if "WordDocument".encode("utf-16-le") in content:
            raise RefusalError("intake.other_form", file=file, form=Message("value.form.document")) from None
        raise


def _never_computed(book: Any) -> list[tuple[int, int]]:
    """The rows and columns of the formulas, if none of them has a value.

    One that was never computed is stored just as one that gives an empty text, so only the whole workbook can tell.
    """
    places, at = [], book.base
    while at + 4 <= book.base + book.stream_len:
        kind, size = struct.unpack_from("<HH", book.mem, at)
        if kind in _FORMULA_RECORDS:
            row, column, *result = struct.unpack_from("<HH2xc5x2s", book.mem, at + 4)
            if tuple(result) != _NO_RESULT:
                return []
            places.append((row, column))
        at += 4 + size
    return places


def _value(page: Any, row: int, column: int, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ERROR
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, page.book.datemode)
        except OverflowError:  # A wagon's number in a cell that is formatted as a date.
            return cell.value
    if runs := page.rich_text_runlist_map.get((row, column)):
        fonts = page.book.font_list
        return without_raised_marks(cell.value, [(start, fonts[font].escapement == _RAISED) for start, font in runs])
    return cell.value
