"""A life table: `time,failed[,count][,entry]`."""

from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.kinds import LIFE_TABLE
from pipelines.intake.layout import Choices
from pipelines.intake.table import Rows, open_tables, read_rows
from pipelines.messages import Message


def read_life_table(path: Path, file: str) -> Rows:
    """The whole table, or a refusal that names the first bad line: a fit to part of a sample would mislead."""
    table, *others = open_tables(path, file, Choices(LIFE_TABLE), {})
    if others:
        raise RefusalError("life.several_sheets", file=file)
    rows = read_rows(table)
    defaults = {name: pl.lit(value) for name, value in (("count", 1.0), ("entry", 0.0)) if name not in rows.frame}
    frame = rows.frame.with_columns(**defaults).with_columns(pl.col("entry").fill_null(0))
    time, count, entry = pl.col("time"), pl.col("count"), pl.col("entry")
    checks = {
        "life.row_unreadable": pl.col("cause").is_not_null() | pl.any_horizontal(pl.col(LIFE_TABLE.fields).is_null()),
        "life.row_negative": (time < 0) | (entry < 0) | (count < 0) | (count != count.round()),
        "life.never_at_risk": time <= entry,
    }
    for key, is_bad in checks.items():
        for row in frame.filter(is_bad).head(1).iter_rows(named=True):
            cells = table.cells_at(pl.Series([row["line"]]))["cells"][0].to_list()
            cause = Message(key, cells=cells, time=row["time"], entry=row["entry"])
            raise RefusalError("common.at_line", file=file, line=row["line"], cause=cause)
    return Rows(frame, rows.notes)
