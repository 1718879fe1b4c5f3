"""A Parquet file as a sheet."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from pipelines.intake.containers.files import as_damage
from pipelines.intake.containers.sheet import CHUNK_ROWS, ERROR, Sheet, check_width

_EXACT_IN_FLOAT32 = 2**24  # Beyond it a number has lost its last digits, as a wagon's number would.
_FARTHEST_DAY = 3_000_000  # From 1970, and past the year 9999. Databases write a far greater one for "never".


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
        values = pl.Series(column.cast("string") if str(column.type).startswith("decimal256") else column)
        if not values.dtype.is_nested():
            is_sound = _is_sound(pl.col("cell"), values.dtype).fill_null(value=True)
            text = pl.when(is_sound).then("cell").cast(pl.String).fill_null("")
            return values.to_frame("cell").select(pl.when(is_sound).then(text).otherwise(pl.lit(ERROR))).to_series()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        pass
    return pl.Series(column.is_null()).replace_strict({True: "", False: ERROR}, return_dtype=pl.String)


def _is_sound(cell: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    if dtype == pl.Float32:
        return cell.fill_nan(0).abs() <= _EXACT_IN_FLOAT32
    if dtype in (pl.Date, pl.Datetime):
        days = cell.to_physical() if dtype == pl.Date else cell.dt.epoch("d")
        return days.is_between(-_FARTHEST_DAY, _FARTHEST_DAY)
    return pl.repeat(True, pl.len())
