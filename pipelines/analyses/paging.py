"""A long table, a page at a time."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from pipelines.warehouse.session import Session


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

    def numbered(self) -> "Page":
        rows = self.rows.select(pl.int_range(pl.len()).alias("row_number") + self.offset + 1, pl.all())
        return Page(rows, self.total, self.offset)


def read_page(session: Session, query: str, order: str, window: Window, **parameters: Any) -> Page:
    """`position`, a record's place in journal order, may be selected for ordering, and is dropped."""
    limit = "" if window.size is None else f"limit {window.size:d} offset {window.offset:d}"
    rows = session.frame(f"select * from ({query}) order by {order} {limit}", **parameters).drop(
        "position", strict=False
    )
    is_whole = window.size is None or (window.number == 1 and rows.height < window.size)
    total = rows.height if is_whole else session.value(f"select count(*) from ({query})", **parameters)
    return Page(rows, total, window.offset)
