"""XLSX, XLSB and ODS as sheets. calamine reads the values, and a scan of each format adds the marks."""

import zipfile
from pathlib import Path
from typing import Any

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.grid import Grid
from pipelines.intake.containers.scan import Scanned, SheetScan, plain_name
from pipelines.intake.containers.sheet import Sheet
from pipelines.intake.containers.xlsb_parts import scan_xlsb
from pipelines.intake.containers.xlsx_parts import scan_xlsx
from pipelines.messages import Message


def open_zipped(path: Path, file: str) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        names = set(map(plain_name, archive.namelist()))
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise RefusalError("intake.unpacks_too_large", file=file, limit=limits.UNPACKED_BYTES >> 20)
        if "xl/workbook.xml" in names:
            scanned = scan_xlsx(path, file)
        elif "xl/workbook.bin" in names:
            scanned = scan_xlsb(path, file)
        elif "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            from pipelines.intake.containers.ods_parts import scan_ods

            scanned = scan_ods(path, file)
        elif not names.isdisjoint({"word/document.xml", "mimetype"}):
            raise RefusalError("intake.other_form", file=file, form=Message("value.form.document"))
        else:
            raise RefusalError("intake.not_a_table", file=file)
    return _read(scanned, file)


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
        if not places:
            grid.add(row, indent + values)
        elif values.count("") < len(values):
            spread = {places[index]: value for index, value in enumerate(indent + values) if value != ""}
            grid.add(scan.rows[row], [spread.get(column, "") for column in range(max(spread) + 1)])
    for (row, column), text in scan.texts.items():
        grid.put(row, places[scan.columns.index(column)] if places else column, text)
    told = [(top, bottom, left, right) for (top, left), (bottom, right) in page.merged_cell_ranges or []]
    grid.merges, grid.hidden_rows = scan.merges or told, scan.hidden_rows
