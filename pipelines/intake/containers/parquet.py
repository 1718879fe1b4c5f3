"""A Parquet file as a sheet."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from pipelines.intake.containers.files import as_damage
from pipelines.intake.containers.sheet import CHUNK_ROWS, ERROR, Sheet, check_width


def open_parquet(path: Path, file: str) -> list[Sheet]:
    """Rows are numbered as a spreadsheet would show them: the column names are line 1."""
    import pyarrow.parquet

    with pyarrow.parquet.ParquetFile(path) as source:
        names = source.schema_arrow.names
    check_width(file, 1, len(names))

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        line = 2
        with as_damage(file), pyarrow.parquet.ParquetFile(path) as source:
            for batch in source.iter_batches(CHUNK_ROWS):
                frame = pl.DataFrame({str(index): _as_text(batch.column(index)) for index in range(width)})
                yield frame.select(pl.int_range(line, line + frame.height).alias("line"), pl.all(), extra=pl.lit(""))
                line += frame.height

    return [Sheet("", [(1, names)], chunks)]


def _as_text(column: Any) -> pl.Series:
    """A list, a picture or the like is a cell that cannot be read, which matters only in a column that is used."""
    try:
        values = pl.Series(column)
        if not values.dtype.is_nested():
            return values.cast(pl.String).fill_null("")
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        pass
    return pl.Series(column.is_null()).replace_strict({True: "", False: ERROR}, return_dtype=pl.String)
