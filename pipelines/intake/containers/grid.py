"""A spreadsheet's filled cells as a sheet. A merged cell's value stands in each row that it covers."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.delimited import split_lines
from pipelines.intake.containers.sheet import CHUNK_ROWS, HEAD_ROWS, Row, Sheet, check_width, frame_of
from pipelines.messages import Message

Merge = tuple[int, int, int, int]  # first row, last row, first column, last column
APART = "^"  # Stands between digits that may not be of one number. No number, date or wagon is read with it.


@dataclass
class Grid:
    """Rows and columns count from 0. Only rows with a filled cell are held, each up to its last one."""

    file: str
    name: str
    is_hidden: bool = False
    is_from_1904: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    notes: list[Message] = field(default_factory=list)
    _cells: int = 0

    def add(self, row: int, values: list[Any]) -> None:
        if values.count("") < len(values):
            cells = [_text(value) for value in values]
            while not cells[-1]:
                cells.pop()
            self._grow(row, len(cells), len(cells))
            self.rows[row] = cells

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            cells = self.rows.setdefault(row, [])
            self._grow(row, column + 1, max(column + 1 - len(cells), 0))
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text

    def _grow(self, row: int, width: int, more: int) -> None:
        check_width(self.file, row + 1, width)
        self._cells += more
        if self._cells > limits.SHEET_CELLS:
            raise RefusalError("intake.sheet_too_large", file=self.file, limit=limits.SHEET_CELLS)

    def sheet(self) -> Sheet:
        if self.is_hidden:
            return Sheet(self.name, [], partial(_chunks, []), (Message("intake.sheet_hidden", sheet=self.name),))
        for merge in self.merges:
            self._fill(*merge)
        rows = [(row + 1, self.rows[row]) for row in sorted(self.rows)]
        if 10 * sum(len(cells) > 1 for _, cells in rows) < len(rows):  # A CSV pasted into the first column.
            rows = split_lines([(line, ";".join(cells)) for line, cells in rows]) or rows
        hidden = tuple(sorted(row + 1 for row in self.hidden_rows & self.rows.keys()))
        return Sheet(
            self.name, rows[:HEAD_ROWS], partial(_chunks, rows), tuple(self.notes), None, self.is_from_1904, hidden
        )

    def _fill(self, top: int, bottom: int, left: int, right: int) -> None:
        """Across, only a heading over sub-headings is repeated: elsewhere that would put a value in a wrong column."""
        if text := "".join(self.rows.get(top, [])[left : left + 1]):
            below = self.rows.get(bottom + 1, [])[left : right + 1] if bottom + 1 < HEAD_ROWS else []
            is_group = right - left < 4 and sum(any(map(str.isalpha, cell)) for cell in below) > right - left
            for row in range(top, min(bottom, top + limits.MERGED_ROWS) + 1):
                for column in range(left, right + 1 if is_group else left + 1) if row in self.rows else ():
                    self.put(row, column, text)


def read_raised(raised: str) -> str:
    """How text that stands above the line is read. With the rest, the mark 1 would make 217151 km into 2171511.

    A footnote's mark is left out. Any other raised number is parted from what it follows, so that neither is read.
    """
    if re.fullmatch(r"[\W\d]*", raised) and re.search(r"[\d*†]", raised) and not re.search(r"\d{3}", raised):
        return ""
    return APART + raised if raised.lstrip()[:1].isdigit() else raised


def without_raised_marks(text: str, runs: Sequence[tuple[int, bool]]) -> str:
    """`runs` say at which character each font of a cell's text begins, and whether it is raised."""
    end = len(text)
    for start, is_raised in reversed(runs):
        if is_raised:
            text = text[:start] + read_raised(text[start:end]) + text[end:]
        end = start
    return text


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel's own precision, without the binary tail
    if isinstance(value, dt.datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    return str(value)


def _chunks(rows: list[Row], width: int) -> Iterator[pl.DataFrame]:
    for start in range(0, len(rows), CHUNK_ROWS):
        yield frame_of(rows[start : start + CHUNK_ROWS], width).fill_null("")
