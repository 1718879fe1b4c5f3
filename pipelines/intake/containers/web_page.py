"""A web page's tables as sheets. Portals save such pages as .xls. Nothing that a page refers to is fetched."""

import re
from contextlib import suppress
from pathlib import Path

from cssselect import HTMLTranslator, SelectorError
from lxml import etree
from lxml.etree import _Element
from lxml.html.defs import tags as html_tags

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers import encoding as encodings
from pipelines.intake.containers.grid import APART, Grid, read_raised
from pipelines.intake.containers.sheet import Sheet
from pipelines.intake.containers.xml import whole_number
from pipelines.messages import Message

_Rows = list[list[_Element]]  # A table's rows, each a list of its cells.
_FIRST_TAG = re.compile(r"(?s)(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype html|[\w:-]+)")
_TITLE_AND_TABLE = re.compile(r"[^<;|\x00-\x1f]*\s*(<[^>]*>[^<;|\x00\t]*)*?<table[\s>]")
_NOT_SHOWN = re.compile(r"(?i)display\s*:\s*none")
_INVISIBLE = re.compile(r"(?i)visibility\s*:\s*hidden")
_RAISED = re.compile(r"(?i)vertical-align\s*:\s*super|(?<![\w-])top\s*:\s*-")
_NUMBER_OR_DATE = re.compile(r"\d[\d\s.,:/-]*|\D{0,12}\d{8}")
_LEAST_CELLS = 3  # Of a record: a wagon, a date and a fault. A row of the page's layout seldom has so many.
_LINE_BREAK, _TAG = "\u2028", "\x00"
_BLOCKS = ("p", "div")  # A style that moves one of these up lays out the page, and makes no footnote.


def is_web_page(start: str) -> bool:
    """It starts with any tag of HTML, or with a bare title and then a table."""
    if first := _FIRST_TAG.match(start.lower()):
        return first[1] in html_tags or first[1] in ("!doctype html", "main", "o:p")
    return not start.startswith("<") and bool(_TITLE_AND_TABLE.match(start.lower()))


def open_html(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """Each innermost table is a sheet, its rows the lines. The bytes tell the encoding: portals misdeclare it."""
    if path.stat().st_size > limits.REPORT_BYTES:
        raise RefusalError("intake.too_large", file=file, limit=limits.REPORT_BYTES >> 20)
    used = encoding or encodings.detect(path)
    page = _parsed(encodings.read_text(path, file, used), file)
    notes = encodings.guess_notes(encoding, used)
    if any("stylesheet" in link.get("rel", "").lower() for link in page.iter("link")):
        notes.append(Message("intake.unseen.styles"))
    _keep_what_cells_show(page)
    _refuse_lost_cells(page, file)
    tables = _joined([_rows(table) for table in page.iter("table") if table.find(".//table") is None])
    return [
        _sheet(rows, Grid(file, str(number), notes=[*notes] if number == 1 else []))
        for number, rows in enumerate(tables, 1)
    ]


def _parsed(text: str, file: str) -> _Element:
    if not re.search(r"(?i)</table\s*>", text[max(text.lower().rfind("<table"), 0) :]):
        raise RefusalError(
            "intake.cut_short" if re.search("(?i)<table", text) else "intake.page_without_table", file=file
        )
    text = re.sub(r"(?i)</(body|html)\s*>", "", text)  # Pages may be joined, and the parser stops after the first.
    text = re.sub("&nbsp;?", "\u00a0", text)  # Without its semicolon, lxml for Windows would leave it as text.
    return etree.fromstring(text.encode(), etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True))


def _styled(page: _Element, declaration: re.Pattern[str]) -> list[_Element]:
    """Whatever has this in its own style, or by a rule in the page's styles. Rules for print do not count."""
    styles = " ".join(style.text or "" for style in page.iter("style"))
    on_screen = re.sub(r"(?s)/\*.*?\*/|<!--|@media[^{]*\{(?:[^{}]*\{[^{}]*\})*\s*\}", " ", styles)
    found = [element for element in page.xpath("//*[@style]") if declaration.search(element.get("style"))]
    for rule in filter(declaration.search, on_screen.split("}")):
        for selector in rule.partition("{")[0].split(","):
            with suppress(SelectorError):  # A browser, too, passes over what it does not know.
                found += page.xpath(HTMLTranslator().css_to_xpath(selector))
    return found


def _keep_what_cells_show(page: _Element) -> None:
    """Take out scripts, footnote marks, and hidden text such as a comment or a key for sorting.

    Hidden rows and cells stay, with the attribute `hidden`.
    """
    for element in _styled(page, _NOT_SHOWN):
        element.set("hidden", "")
    raised, unseen = [*page.iter("sup"), *_styled(page, _RAISED)], _styled(page, _INVISIBLE)
    etree.strip_elements(page, "script", "style", etree.Comment, with_tail=False)
    shown = {element: read_raised("".join(element.itertext())) for element in raised if element.tag not in _BLOCKS}
    for element, text in (shown | dict.fromkeys([*unseen, *page.xpath("//*[@hidden]")], "")).items():
        if element.xpath("(ancestor::td or ancestor::th) and not(descendant-or-self::td or self::th)"):
            element.clear(keep_tail=True)
            element.text = text
    for element in page.iter("br", "p", "div", "li", "s", "del", "strike"):  # Two numbers must not run into one.
        element.text = "" if element.tag == "br" else _LINE_BREAK + (element.text or "")
        element.tail = _LINE_BREAK + (element.tail or "")
    for box in page.xpath("//input[not(@type) or @type='text'][not(@hidden)]"):
        box.text = box.get("value")
    for row in [row for row in page.iter("tr") if len(row) >= _LEAST_CELLS and _has_wagon(row)]:
        for part in row.xpath(".//table | .//table//*"):  # A small table inside a record's cell is that cell's text.
            part.tag, part.tail = "span", " " + (part.tail or "")


def _has_wagon(row: _Element) -> bool:
    return bool(re.search(r"\b\d{8}\b", " ".join(cell.text or "" for cell in row)))


def _refuse_lost_cells(page: _Element, file: str) -> None:
    """A table that has another inside is taken for the page's layout, so it must hold no records."""
    for row in page.iter("tr"):
        if _has_wagon(row):
            table = next(row.iterancestors("table"), None)
            if table is None or table.find(".//table") is not None:
                raise RefusalError("intake.nested_table", file=file, line=row.sourceline or 1)
    for cell in page.iter("td", "th"):
        if next(cell.iterancestors("tr", "table"), cell).tag != "tr":
            raise RefusalError("intake.cell_without_row", file=file, line=cell.sourceline or 1)


def _rows(table: _Element) -> _Rows:
    return [list(row.iter("td", "th")) for row in table.iter("tr")]


def _joined(tables: list[_Rows]) -> list[_Rows]:
    """A table that starts with a record continues the one before it: portals keep a fixed header in its own table."""
    joined: list[_Rows] = []
    for rows in tables:
        filled = [cells for cells in rows if any(map(_text, cells))]
        is_record = bool(filled) and any(_NUMBER_OR_DATE.fullmatch(_text(cell)) for cell in filled[0])
        # A header may have one more cell, above the scroll bar.
        if is_record and joined and max(map(_width, joined[-1]), default=0) - _width(filled[0]) in (0, 1):
            joined[-1] += rows
        else:
            joined.append(rows)
    return joined


def _width(cells: list[_Element]) -> int:
    return sum(whole_number(cell.get("colspan")) or 1 for cell in cells if not _is_hidden(cell))


def _is_hidden(element: _Element) -> bool:
    return element.get("hidden") is not None


def _text(cell: _Element) -> str:
    """Styles can raise or hide a digit in more ways than can be known, so digits that a tag parts are not joined."""
    pieces = _TAG.join(filter(None, cell.itertext()))
    if not re.fullmatch(r"\s*\d{8}\s*", pieces.replace(_TAG, "")):  # A search may highlight part of a wagon's number.
        pieces = re.sub(rf"(?<=\d){_TAG}(?=\d)", APART, pieces)
    lines = pieces.replace(_TAG, "").split(_LINE_BREAK)
    return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))


def _sheet(rows: _Rows, grid: Grid) -> Sheet:
    """Whole hidden rows and columns are read, as in a workbook. Any other hidden cell takes no place in a browser."""
    hidden_places = {
        tuple(map(_is_hidden, cells)) for cells in rows if len(cells) > 1 and not all(map(_is_hidden, cells))
    }
    taken: dict[int, int] = {}  # For a column under a tall cell, the last row that it covers.
    passed = []
    for row, cells in enumerate(rows):
        shown = [cell for cell in cells if not _is_hidden(cell)]
        if not shown or any(map(_is_hidden, cells[0].iterancestors("tr", "tbody", "table"))):
            grid.hidden_rows.add(row)
        read = shown if shown and len(hidden_places) > 1 else cells
        passed += [row + 1] if any(_text(cell) for cell in cells if cell not in read) else []
        column = 0
        for cell in read:
            while taken.get(column, -1) >= row:
                column += 1
            down = min(whole_number(cell.get("rowspan")) or 1, len(rows))
            across = min(whole_number(cell.get("colspan")) or 1, limits.COLUMNS)
            grid.put(row, column, _text(cell))
            if down * across > 1:
                grid.merges.append((row, row + down - 1, column, column + across - 1))
                taken |= dict.fromkeys(range(column, column + across), row + down - 1)
            column += across
    if passed:
        grid.notes.append(Message("intake.hidden_cells", count=len(passed), line=passed[0]))
    return grid.sheet()
