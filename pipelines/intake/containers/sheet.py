"""A sheet: a grid of text cells with line numbers, whatever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.spelling import UNDECODED
from pipelines.messages import Message

Row = tuple[int, list[str]]
HEAD_ROWS = 100
CHUNK_ROWS = 250_000
# What stands in a cell that holds a spreadsheet's error, and in one whose formula was never computed.
ERROR, NO_VALUE = "#ERROR", "#FORMULA"
NO_MEMO = "#MEMO!"  # The cell's text is in a DBF table's memo file, which is missing.


@dataclass(frozen=True)
class Sheet:
    """`head` holds the first rows that are not empty.

    `chunks(width)` reads the whole sheet, as often as needed, in frames with the columns `line`, `0` … `width - 1`, and
    `extra` for whatever stands beyond those. A cell is null only where its line ended early.
    A spreadsheet has no `separator`; its dates are written as 2021-03-05, and its plain numbers may count from 1904.
    """

    name: str
    head: list[Row]
    chunks: Callable[[int], Iterator[pl.DataFrame]]
    notes: tuple[Message, ...] = ()
    separator: str | None = ""
    is_from_1904: bool = False
    hidden_lines: tuple[int, ...] = ()
    encoding: str = ""
    is_last_line_open: bool = False  # No line break ends the file.


def cell_columns(width: int) -> list[str]:
    return [str(index) for index in range(width)]


def frame_of(rows: Sequence[Row], width: int) -> pl.DataFrame:
    """A chunk from rows of any length."""
    cells = pl.Series([row for _, row in rows], dtype=pl.List(pl.String))
    return pl.DataFrame({"line": pl.Series([line for line, _ in rows], dtype=pl.Int64), "cells": cells}).select(
        "line",
        *(pl.col("cells").list.get(index, null_on_oob=True).alias(str(index)) for index in range(width)),
        extra=pl.col("cells").list.slice(width).list.join(" "),
    )


def check_width(file: str, line: int, width: int) -> None:
    if width > limits.COLUMNS:
        raise RefusalError("intake.too_many_columns", file=file, line=line, limit=limits.COLUMNS)


def check_cells(file: str, chunk: pl.DataFrame, columns: Iterable[int]) -> None:
    """Only the columns that are read: a long note elsewhere does no harm."""
    texts = pl.col([*map(str, columns), "extra"])
    if (chunk.select(pl.max_horizontal(texts.str.len_bytes().max())).item() or 0) > limits.CELL_CHARACTERS:
        long = chunk.filter(pl.any_horizontal(texts.str.len_chars() > limits.CELL_CHARACTERS))
        if long.height:
            raise RefusalError("intake.cell_too_long", file=file, line=long["line"][0], limit=limits.CELL_CHARACTERS)


def check_decoded(file: str, sheet: Sheet, line: int, cells: Iterable[str]) -> None:
    if any(UNDECODED in cell for cell in cells):
        raise RefusalError("intake.undecodable", file=file, line=line, encoding=sheet.encoding)


def read_ahead(chunks: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Each chunk is made while the one before it is in use."""
    with ThreadPoolExecutor(1, "reader") as reader:
        coming = reader.submit(next, chunks, None)
        while (chunk := coming.result()) is not None:
            coming = reader.submit(next, chunks, None)
            yield chunk
