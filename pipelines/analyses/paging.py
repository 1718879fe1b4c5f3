"""A long table, a page at a time."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from pipelines.warehouse.session import Session

# Reading this far past a page is quicker than running the query again to count its rows.
_ROWS_AHEAD = 50_000


@dataclass(frozen=True)
class Window:
    """Which rows are wanted. With no `size`, all of them."""

    size: int | None = None
    number: int = 1

    @property
    def offset(self) -> int:
        return (self.number - 1) * (self.size or 0)


ALL = Window()


@dataclass(frozen=True)
class Page:
    rows: pl.DataFrame
    total: int
    offset: int = 0

    @classmethod
    def of(cls, rows: pl.DataFrame, window: Window) -> "Page":
        return cls(rows.slice(window.offset, window.size), rows.height, window.offset)

    def numbered(self) -> "Page":
        rows = self.rows.select(pl.int_range(pl.len()).alias("row_number") + self.offset + 1, pl.all())
        return Page(rows, self.total, self.offset)


def read_page(session: Session, query: str, window: Window, /, **parameters: Any) -> Page:
    """The query ends with its order."""
    if window.size is None:
        rows = session.frame(query, **parameters)
        return Page(rows, rows.height)
    rows = session.page(query, window.size + _ROWS_AHEAD, window.offset, **parameters)
    has_ended = rows.height < window.size + _ROWS_AHEAD and (rows.height or window.number == 1)
    total = window.offset + rows.height if has_ended else session.count(query, **parameters)
    return Page(rows.head(window.size), total, window.offset)
