"""Files that answer one question and are not stored. One bad row refuses the file: part of it would mislead."""

import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.containers.folders import members_of
from pipelines.intake.kinds import ANSWERS, BINS, JOINTS, RELEASE_LIST, Kind
from pipelines.intake.layout.header import Choices
from pipelines.intake.rows import Rows, read_rows
from pipelines.intake.spelling import skeleton
from pipelines.intake.table import Table, open_tables
from pipelines.messages import Message

_COUNT = pl.col("count")


@dataclass(frozen=True)
class WholeFile:
    table: Table
    rows: Rows

    @classmethod
    def read(cls, path: Path, file: str, kind: Kind, defaults: Mapping[str, Any]) -> "WholeFile":
        return cls.of(only_table(path, file, Choices(kind)), defaults).requiring(kind.needs)

    @classmethod
    def of(cls, table: Table, defaults: Mapping[str, Any]) -> "WholeFile":
        """`defaults` fill the columns that the file lacks."""
        rows = read_rows(table)
        rows.notes[:0] = _unused_numbers(table, pl.concat(table.chunks()))
        frame = rows.frame.with_columns(
            pl.lit(value).alias(name) for name, value in defaults.items() if name not in rows.frame
        )
        for row in frame.filter(pl.col("cause") == "unreadable").head(1).iter_rows(named=True):
            column = table.layout.columns[row["field"]]
            cell = table.cells_at(pl.Series([row["line"]]))["cells"][0][column]
            cause = Message("intake.cell_unreadable", cell=cell, heading=table.layout.headings[column])
            raise RefusalError("common.at_line", file=table.name, line=row["line"], cause=cause)
        return cls(table, Rows(frame, rows.notes)).refusing("intake.row_unreadable", pl.col("cause").is_not_null())

    def requiring(self, needs: Iterable[tuple[str, ...]]) -> "WholeFile":
        """Each row has a cell of each group."""
        is_lacking = pl.any_horizontal(pl.all_horizontal(pl.col(group).is_null()) for group in needs)
        return self.refusing("intake.row_unreadable", is_lacking)

    def with_columns(self, *columns: pl.Expr, **named: pl.Expr) -> "WholeFile":
        return replace(self, rows=replace(self.rows, frame=self.rows.frame.with_columns(*columns, **named)))

    def refusing(self, key: str, is_bad: pl.Expr) -> "WholeFile":
        for row in self.rows.frame.filter(is_bad).head(1).iter_rows(named=True):
            cells = self.table.cells_at(pl.Series([row["line"]]))["cells"][0].to_list()
            raise RefusalError(
                "common.at_line", file=self.table.name, line=row["line"], cause=Message(key, cells=cells, **row)
            )
        return self


def only_table(path: Path, file: str, choices: Choices) -> Table:
    """With its cells in memory, since a zip's member does not outlive this call."""
    with tempfile.TemporaryDirectory() as folder:
        member, *more = members_of(path, file, Path(folder))
        table, *others = open_tables(member.path(Path(folder)), member.name, choices, ())
        if others or more:
            raise RefusalError("intake.several_sheets", file=file)
        return with_cells(table, list(table.sheet.chunks(len(table.layout.headings))))


def with_cells(table: Table, chunks: list[pl.DataFrame]) -> Table:
    return replace(table, sheet=replace(table.sheet, chunks=lambda _: iter(chunks)))


def _unused_numbers(table: Table, cells: pl.DataFrame) -> list[Message]:
    """Such a column may be the count or the entry, without which the result is of other data.

    R and pandas write the rows' numbers in a first column with no heading.
    """
    explained = {"[1]", *table.choices.columns}
    return [
        Message(
            "intake.numbers_unused",
            heading=heading,
            fields=[name for name in table.layout.kind.fields if name not in table.layout.columns],
        )
        for index, heading in enumerate(table.layout.headings)
        if index not in table.layout.columns.values()
        and skeleton(heading) not in map(skeleton, explained)
        and 2 * cells[str(index)].str.contains(r"^\s*\d[\d\s.,]*$").sum() > cells.height
    ]


def read_bins(path: Path, file: str) -> Rows:
    """`from_km,to_km,count`."""
    whole = WholeFile.read(path, file, BINS, {})
    whole.refusing("intake.row_negative", (_COUNT < 0) | (_COUNT % 1 != 0) | (_COUNT.sum() == 0))
    start, end = pl.col("from_km"), pl.col("to_km")
    return whole.refusing("flow.bins_do_not_join", (start != end.shift(fill_value=0)) | (end <= start)).rows


def read_release_list(path: Path, file: str) -> WholeFile:
    whole = WholeFile.read(path, file, RELEASE_LIST, dict.fromkeys(RELEASE_LIST.fields))
    numbers = pl.col("age_months", "months_to_repair").cast(pl.Float64)
    return whole.refusing("intake.row_negative", pl.any_horizontal(numbers < 0))


def read_answers(table: Table) -> pl.DataFrame:
    """The rows that have an answer."""
    whole = WholeFile.of(table, dict.fromkeys(ANSWERS.fields)).requiring(ANSWERS.needs)
    is_given = pl.any_horizontal(pl.col("answer_date", "new_number").is_not_null())
    rows = whole.refusing("answers.is_missing", pl.col("answer").is_null() & is_given).rows.frame.drop_nulls("answer")
    if rows.is_empty():
        raise RefusalError("answers.none_given", file=table.name)
    return rows.select("line", *ANSWERS.fields)


def read_joints(path: Path, file: str) -> Rows:
    whole = WholeFile.read(path, file, JOINTS, {}).refusing("intake.row_negative", pl.col("million_tonnes") < 0)
    return whole.refusing("joints.object_twice", ~pl.col("object").is_first_distinct()).rows
