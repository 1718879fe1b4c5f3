"""A workbook of Excel 2003 or earlier as sheets, by xlrd."""

import io
from pathlib import Path
from typing import Any

import xlrd

from pipelines.errors import RefusalError
from pipelines.intake.containers.grid import Grid, is_footnote_mark
from pipelines.intake.containers.sheet import ERROR, Sheet
from pipelines.messages import Message

_EXCEL_97, _WESTERN_CODE_PAGE, _RAISED = 80, 1252, 1


def open_xls(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """Before Excel 97 text is in a code page, which old Russian programs leave out or give as the Western one."""
    book, notes, sheets = _opened(path, file, None), [], list[Sheet]()
    if book.biff_version < _EXCEL_97 and (encoding or book.codepage in (None, _WESTERN_CODE_PAGE)):
        book = _opened(path, file, encoding or "cp1251")
        notes = [] if encoding else [Message("intake.encoding_guessed", encoding="cp1251")]
    for page in book.sheets():
        grid = Grid(file, page.name, page.visibility != 0, bool(book.datemode), notes=[] if sheets else [*notes])
        unsure = []
        for row in range(page.nrows):
            cells = page.row(row)
            grid.add(row, [_value(page, row, column, cell) for column, cell in enumerate(cells)])
            unsure += [row + 1] if any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in cells) else []
        if unsure:  # A formula that was never computed is stored just as one that gives an empty text.
            grid.notes.append(Message("intake.unseen.formulas", sheet=page.name, count=len(unsure), line=unsure[0]))
        grid.merges = [(top, bottom - 1, left, right - 1) for top, bottom, left, right in page.merged_cells]
        grid.hidden_rows = {row for row, about in page.rowinfo_map.items() if about.hidden}
        sheets.append(grid.sheet())
    return sheets


def _opened(path: Path, file: str, encoding: str | None) -> Any:
    """A Word document, and an XLSX file with a password, are in the same kind of container. Its parts' names tell."""
    content = path.read_bytes()
    options = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO(), "encoding_override": encoding}
    try:
        return xlrd.open_workbook(file_contents=content, **options)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content:
            raise RefusalError("intake.has_password", file=file) from None
        if "WordDocument".encode("utf-16-le") in content:
            raise RefusalError("intake.other_form", file=file, form=Message("value.form.document")) from None
        raise


def _value(page: Any, row: int, column: int, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ERROR
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, page.book.datemode)
        except OverflowError:  # A wagon's number in a cell that is formatted as a date.
            return cell.value
    text, end = cell.value, None
    for start, font in reversed(page.rich_text_runlist_map.get((row, column), [])):
        if page.book.font_list[font].escapement == _RAISED and is_footnote_mark(mark := cell.value[start:end]):
            text = text[:start] + text[start + len(mark) :]
        end = start
    return text
