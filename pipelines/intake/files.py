"""Any supported file as sheets. The content tells the format; the name's ending is not trusted."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import delimited, limits, workbook
from pipelines.intake.sheet import CHUNK_ROWS, Sheet, check_width


def check_file(path: Path, file: str) -> None:
    """Refuse, without reading it, a file that is missing, empty or too large."""
    if not path.is_file():
        raise RefusalError("intake.no_such_file", file=str(path))
    size = path.stat().st_size
    if not size:
        raise RefusalError("intake.empty", file=file)
    if size > limits.FILE_BYTES:
        raise RefusalError("intake.too_large", file=file, limit=limits.FILE_BYTES >> 20)


def open_sheets(path: Path, file: str, encoding: str | None = None) -> list[Sheet]:
    """`file` is the name by which the user knows it."""
    check_file(path, file)
    with path.open("rb") as stream:
        magic = stream.read(4)
    reader = {b"PK\x03\x04": workbook.open_xlsx, b"\xd0\xcf\x11\xe0": workbook.open_xls, b"PAR1": _open_parquet}
    if magic not in reader:
        return [delimited.open_delimited(path, file, encoding)]
    with _as_damage(file):
        return reader[magic](path, file)


@contextmanager
def _as_damage(file: str) -> Iterator[None]:
    """Readers of binary formats fail on a damaged file in any way at all, a Rust panic included."""
    try:
        yield
    except (RefusalError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        raise RefusalError("intake.damaged", file=file, cause=str(error)[:200] or type(error).__name__) from error


def _open_parquet(path: Path, file: str) -> list[Sheet]:
    """Rows are numbered as a spreadsheet would show them: the column names are line 1."""
    import pyarrow.parquet

    with pyarrow.parquet.ParquetFile(path) as source:
        names = source.schema_arrow.names
    check_width(file, 1, len(names))

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        line = 2
        with _as_damage(file), pyarrow.parquet.ParquetFile(path) as source:
            for batch in source.iter_batches(CHUNK_ROWS):
                cells = [pl.Series(str(index), batch.column(index)) for index in range(width)]
                frame = pl.DataFrame(cells).select(pl.all().cast(pl.String).fill_null(""))
                yield frame.select(pl.int_range(line, line + frame.height).alias("line"), pl.all(), extra=pl.lit(""))
                line += frame.height

    return [Sheet("", [(1, names)], chunks)]
