"""The railway's XML replies as sheets: a `row` element is a row, and its flat elements are the cells."""

import re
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
_ENVELOPES = frozenset(("GetInformReply", "GetBlockResponse", "ASOUPReply"))
_ENVELOPE_ELEMENTS = 30  # A reply, or its envelope, begins among so many.
_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_CHUNK_ROWS = 50_000
_Names = tuple[str, ...]


def open_reply(path: Path, file: str, encoding: str | None) -> Sheet:
    name, source, encoding = _unwrapped(path, file, encoding or undeclared_encoding(path))
    needed = _REPLIES[name]
    first = [
        (line, {name: (text or "").strip() for name, text in zip(own, texts, strict=True)})
        for line, own, texts in islice(_rows(source, file, encoding), HEAD_ROWS)
    ]
    if not first:
        raise RefusalError("intake.empty_reply", file=file)
    names = list(dict.fromkeys([*(name for _, cells in first for name in cells), *needed]))
    check_width(file, 1, len(names))
    head = [(1, names), *((line, [cells.get(name, "") for name in names]) for line, cells in first)]
    return Sheet("", head, partial(_chunks, source, file, encoding, names))


def _name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _unwrapped(source: Path | bytes, file: str, encoding: str | None) -> tuple[str, Path | bytes, str | None]:
    """The reply's name, and its own XML with its encoding. ЭТРАН sends it as the text of an element, at any depth."""
    names = []
    for element in islice(parsed(source, file, encoding, "start", None, has_long_texts=True), _ENVELOPE_ELEMENTS):
        if element.getroottree().docinfo.doctype:
            raise RefusalError("intake.xml_with_entities", file=file)
        names.append(_name(element))
        if names[-1] in _REPLIES:
            return names[-1], source, encoding
    if _ENVELOPES.isdisjoint(names):
        raise RefusalError("intake.unknown_xml", file=file, root=names[0][:80])
    texts = [
        (_name(element), element.sourceline or 1, text)
        for element in parsed(source, file, encoding, "end", None, has_long_texts=True)
        if (text := element.text or "").strip()
    ]
    wrapped = [(line, text) for _, line, text in texts if text.lstrip().startswith("<")]
    if len(wrapped) > 1:
        raise RefusalError("intake.several_replies", file=file, line=wrapped[1][0])
    for line, text in wrapped:
        # Empty lines stand in for the envelope, so that rows keep the line numbers that they have in the file.
        return _unwrapped(("\n" * (line - 1) + _DECLARATION.sub("", text, count=1)).encode(), file, "utf-8")
    errors = [text.strip()[:200] for name, _, text in texts if "err" in name.lower() and text.strip() != "null"]
    raise RefusalError("intake.empty_envelope", file=file, errors=errors or None)


def _rows(source: Path | bytes, file: str, encoding: str | None) -> Iterator[tuple[int, _Names, Iterable[str | None]]]:
    """Each with its line, names and texts. Where rows share a line of the file, each takes the next number."""
    line, names = 1, dict[tuple[object, ...], _Names]()
    for row in parsed(source, file, encoding, "end", "{*}row"):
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


def _chunks(
    source: Path | bytes, file: str, encoding: str | None, names: list[str], width: int
) -> Iterator[pl.DataFrame]:
    """Rows with the same elements are made into a frame together."""
    rows = _rows(source, file, encoding)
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
