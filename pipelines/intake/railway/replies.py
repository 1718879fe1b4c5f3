"""The railway's XML replies as sheets: a `row` element is a row, and its flat elements are the cells."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import polars as pl
from lxml import etree

from pipelines.errors import RefusalError
from pipelines.intake.containers.sheet import HEAD_ROWS, Sheet, check_width
from pipelines.intake.containers.xml import parsed, undeclared_encoding

# The elements that are read. They are columns even where the first rows leave them out.
_REPLIES = {
    "referenceSPV4666": (
        *("NOM_VAG", "DATE_POST", "KOD_PL_REM", "DATE_PL_REM", "KOD_VRAB", "DEPO_REM", "NEIS1", "NEIS2", "NEIS3"),
        *("DATE_NEISP", "DATE_NACH_REM", "DATE_VIVOD", "DATE_ZAP"),
    ),
    "referenceSPV4664": ("NOM_VAG", "PROB_GRJ", "PROB_POR", "DATE_OP", "NORMA_KM", "OSTATOK", "DATE_ZAP"),
}
_ENVELOPE_ELEMENTS = 30
_CHUNK_ROWS = 50_000
_Names = tuple[str, ...]


def open_reply(path: Path, file: str, encoding: str | None) -> Sheet:
    encoding = encoding or undeclared_encoding(path)
    needed = _REPLIES[_reply_name(path, file, encoding)]
    first = [
        (line, {name: (text or "").strip() for name, text in zip(own, texts, strict=True)})
        for line, own, texts in islice(_rows(path, file, encoding), HEAD_ROWS)
    ]
    if not first:
        raise RefusalError("intake.empty_reply", file=file)
    names = list(dict.fromkeys([*(name for _, cells in first for name in cells), *needed]))
    check_width(file, 1, len(names))
    head = [(1, names), *((line, [cells.get(name, "") for name in names]) for line, cells in first)]
    return Sheet("", head, partial(_chunks, path, file, encoding, names))


def _name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _reply_name(path: Path, file: str, encoding: str | None) -> str:
    """The root, or what an envelope holds."""
    names = []
    for element in islice(parsed(path, file, encoding, "start", None), _ENVELOPE_ELEMENTS):
        if element.getroottree().docinfo.doctype:
            raise RefusalError("intake.xml_with_entities", file=file)
        names.append(_name(element))
        if names[-1] in _REPLIES:
            return names[-1]
    raise RefusalError("intake.unknown_xml", file=file, root=names[0][:80])


def _rows(path: Path, file: str, encoding: str | None) -> Iterator[tuple[int, _Names, Iterable[str | None]]]:
    """Each with its line, names and texts. Where rows share a line of the file, each takes the next number."""
    line, names = 1, dict[tuple[object, ...], _Names]()
    for row in parsed(path, file, encoding, "end", "{*}row"):
        line = max(line + 1, row.sourceline or 0)
        cells = {cell.tag: cell.text for cell in row}
        if (own := names.get(tags := tuple(cells))) is None:
            own = names[tags] = tuple(dict.fromkeys(str(tag).rpartition("}")[2] for tag in tags))
        if len(own) < len(row):
            raise RefusalError("intake.xml_element_twice", file=file, line=line)
        yield line, own, cells.values()
        row.clear()
        while row.getprevious() is not None and (parent := row.getparent()) is not None:
            del parent[0]


def _chunks(path: Path, file: str, encoding: str | None, names: list[str], width: int) -> Iterator[pl.DataFrame]:
    """Rows with the same elements are made into a frame together."""
    rows = _rows(path, file, encoding)
    while True:
        alike: defaultdict[_Names, tuple[list[int], list[str | None]]] = defaultdict(lambda: ([], []))
        for line, own, texts in islice(rows, _CHUNK_ROWS):
            lines, cells = alike[own]
            lines.append(line)
            cells += texts
        if not alike:
            return
        yield pl.concat(_frame(names[:width], own, *found) for own, found in alike.items()).sort("line")


def _frame(names: list[str], own: _Names, lines: list[int], cells: list[str | None]) -> pl.DataFrame:
    texts = pl.Series(cells, dtype=pl.String).fill_null("").str.strip_chars()
    columns = {
        str(index): texts.gather_every(len(own), own.index(name)) if name in own else pl.lit("")
        for index, name in enumerate(names)
    }
    return pl.DataFrame({"line": lines}).with_columns(**columns, extra=pl.lit(""))
