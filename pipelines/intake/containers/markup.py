"""What web portals call Excel: a web page's tables, and SpreadsheetML 2003. Nothing that they refer to is fetched."""

import re
from pathlib import Path

from lxml import etree

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers import encoding as encodings
from pipelines.intake.containers.grid import Grid
from pipelines.intake.containers.sheet import ERROR, NO_VALUE, Sheet
from pipelines.intake.containers.xml import parsed, undeclared_encoding
from pipelines.messages import Message

SPREADSHEET_ML = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{SPREADSHEET_ML}}}"


def open_html(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """Each innermost table is a sheet, its rows the lines. The bytes tell the encoding: portals misdeclare it."""
    if path.stat().st_size > limits.REPORT_BYTES:
        raise RefusalError("intake.too_large", file=file, limit=limits.REPORT_BYTES >> 20)
    used = encoding or encodings.detect(path)
    text = encodings.read_text(path, file, used)
    if not re.search(r"(?i)</table\s*>", text[max(text.lower().rfind("<table"), 0) :]):
        raise RefusalError(
            "intake.cut_short" if re.search("(?i)<table", text) else "intake.page_without_table", file=file
        )
    text = re.sub(r"(?i)</(body|html)\s*>", "", text)  # Pages may be joined, and the parser stops after the first.
    page = etree.fromstring(text.encode(), etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True))
    etree.strip_elements(page, "script", "style", etree.Comment, with_tail=False)
    for element in page.iter("br", "p", "div"):
        element.tail = "\u2028" + (element.tail or "")
    tables = [table for table in page.iter("table") if table.find(".//table") is None]
    if lost := [row for row in page.iter("tr") if _is_lost_record(row)]:
        raise RefusalError("intake.nested_table", file=file, line=lost[0].sourceline or 1)
    if loose_cells := [
        cell for cell in page.iter("td", "th") if next(cell.iterancestors("tr", "table"), cell).tag != "tr"
    ]:
        raise RefusalError("intake.cell_without_row", file=file, line=loose_cells[0].sourceline or 1)
    notes = [] if encoding or used.startswith("utf") else [Message("intake.encoding_guessed", encoding=used)]
    grids = [Grid(file, str(number), notes=notes if number == 1 else []) for number in range(1, len(tables) + 1)]
    return [_html_sheet(table, grid) for table, grid in zip(tables, grids, strict=True)]


def _is_lost_record(row: etree._Element) -> bool:
    """A row of a table that has another inside, and so is taken for the page's layout."""
    table = next(row.iterancestors("table"), None)
    own = " ".join(cell.text or "" for cell in row)
    return bool(re.search(r"\b\d{8}\b", own)) and (table is None or table.find(".//table") is not None)


def _html_sheet(table: etree._Element, grid: Grid) -> Sheet:
    taken: dict[int, int] = {}  # For a column under a tall cell, the last row that it covers.
    for row, element in enumerate(table.iter("tr")):
        column = 0
        for cell in element.iter("td", "th"):
            while taken.get(column, -1) >= row:
                column += 1
            down, across = (
                min(_number(cell.get(name)) or 1, most)
                for name, most in (("rowspan", 10**6), ("colspan", limits.COLUMNS))
            )
            grid.put(
                row,
                column,
                " ".join("".join(cell.itertext()).replace("\u2028", "\0").split()).replace("\0", "\n").strip(),
            )
            if down * across > 1:
                grid.merges.append((row, row + down - 1, column, column + across - 1))
                taken |= dict.fromkeys(range(column, column + across), row + down - 1)
            column += across
        if re.search(r"display:\s*none", element.get("style", "")):
            grid.hidden_rows.add(row)
    return grid.sheet()


def _number(text: str | None) -> int:
    return int(text) if text and re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else 0


def open_spreadsheet_ml(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    sheets, grid, row, is_from_1904 = [], Grid(file, ""), 0, False
    tags = [f"{_SS}Row", f"{_SS}Worksheet", "{*}Date1904"]
    for element in parsed(path, file, encoding or undeclared_encoding(path), "end", tags):
        if element.getroottree().docinfo.doctype:
            raise RefusalError("intake.xml_with_entities", file=file)
        if element.tag == f"{_SS}Row":
            row = _number(element.get(f"{_SS}Index")) or row + 1
            _add_row(grid, row - 1, element)
            row += _number(element.get(f"{_SS}Span"))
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
        column = _number(cell.get(f"{_SS}Index")) or column + 1
        data = cell.find(f"{_SS}Data")
        if data is None:
            grid.put(row, column - 1, NO_VALUE if cell.get(f"{_SS}Formula") else "")
        else:
            kind, text = data.get(f"{_SS}Type"), "".join(data.itertext())
            grid.put(row, column - 1, ERROR if kind == "Error" else text[:10] if kind == "DateTime" else text)
        down, across = (_number(cell.get(f"{_SS}Merge{way}")) for way in ("Down", "Across"))
        if down or across:
            grid.merges.append((row, row + down, column - 1, column - 1 + across))
        column += across
    if element.get(f"{_SS}Hidden") == "1":
        grid.hidden_rows.add(row)
