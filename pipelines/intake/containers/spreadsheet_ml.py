"""SpreadsheetML 2003, the XML that web portals save as .xls, as sheets."""

from pathlib import Path

from lxml import etree

from pipelines.errors import RefusalError
from pipelines.intake.containers.grid import Grid, read_raised
from pipelines.intake.containers.sheet import ERROR, NO_VALUE, Sheet
from pipelines.intake.containers.xml import parsed, undeclared_encoding, whole_number

SPREADSHEET_ML = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{SPREADSHEET_ML}}}"


def open_spreadsheet_ml(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    sheets, grid, row, is_from_1904 = [], Grid(file, ""), 0, False
    tags = [f"{_SS}Row", f"{_SS}Worksheet", "{*}Date1904"]
    for element in parsed(path, file, encoding or undeclared_encoding(path), "end", tags):
        if element.getroottree().docinfo.doctype:
            raise RefusalError("intake.xml_with_entities", file=file)
        if element.tag == f"{_SS}Row":
            row = whole_number(element.get(f"{_SS}Index")) or row + 1
            _add_row(grid, row - 1, element)
            row += whole_number(element.get(f"{_SS}Span"))
        elif element.tag == f"{_SS}Worksheet":
            grid.name, grid.is_from_1904 = element.get(f"{_SS}Name", ""), is_from_1904
            grid.is_hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            sheets.append(grid.sheet())
            grid, row = Grid(file, ""), 0
        else:
            is_from_1904 = True
        element.clear()
    return sheets


def _add_row(grid: Grid, row: int, element: etree._Element) -> None:
    column = 0
    for cell in element.iterfind(f"{_SS}Cell"):
        column = whole_number(cell.get(f"{_SS}Index")) or column + 1
        data = cell.find(f"{_SS}Data")
        if data is None:
            grid.put(row, column - 1, NO_VALUE if cell.get(f"{_SS}Formula") else "")
        else:
            for raised in data.findall(".//{*}Sup"):
                shown = read_raised("".join(raised.itertext()))
                raised.clear(keep_tail=True)
                raised.text = shown
            kind, text = data.get(f"{_SS}Type"), "".join(data.itertext())
            grid.put(row, column - 1, ERROR if kind == "Error" else text[:10] if kind == "DateTime" else text)
        down, across = (whole_number(cell.get(f"{_SS}Merge{way}")) for way in ("Down", "Across"))
        if down or across:
            grid.merges.append((row, row + down, column - 1, column - 1 + across))
        column += across
    if element.get(f"{_SS}Hidden") == "1":
        grid.hidden_rows.add(row)
