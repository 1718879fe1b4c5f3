"""Any supported file as sheets. The content tells the format; the name's ending is not trusted."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers import delimited, workbook
from pipelines.intake.containers.encoding import marked_encoding
from pipelines.intake.containers.sheet import CHUNK_ROWS, Sheet, check_width
from pipelines.messages import Message

# How files that hold no table of ours begin, by their names in `value.toml`.
_OTHER_BYTES = {
    "pdf": rb"%PDF-",
    "picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*",
    "archive": rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ",
    "document": rb"\{\\rtf",
}
_OTHER_TEXTS = {
    "html": r"(?is)(<\?xml[^>]*>\s*)?<(!doctype html|html|table|meta|head|body)\b",
    "json": r'(\[\s*)?\{\s*"[^"]*"\s*:',
}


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
        start = stream.read(1024)
    magic, text = start[:4], start.decode(marked_encoding(start) or "utf-8", "replace").lstrip()
    forms = [form for form, pattern in _OTHER_BYTES.items() if re.match(pattern, start)]
    for form in forms + [form for form, pattern in _OTHER_TEXTS.items() if re.match(pattern, text)]:
        raise RefusalError("intake.other_form", file=file, form=Message(f"value.form.{form}"))
    if re.match(r"<(\?xml|!--|!DOCTYPE|[A-Za-z][\w:.-]*(\s+[\w:]+=|\s*/>|\s*>\s*(<|$)))", text):
        from pipelines.intake.railway.replies import open_reply

        return [open_reply(path, file, encoding)]
    reader = {b"PK\x03\x04": workbook.open_xlsx, b"\xd0\xcf\x11\xe0": workbook.open_xls, b"PAR1": _open_parquet}
    if magic not in reader:
        return [delimited.open_delimited(path, file, encoding)]
    with as_damage(file):
        return reader[magic](path, file)


@contextmanager
def as_damage(file: str) -> Iterator[None]:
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
        with as_damage(file), pyarrow.parquet.ParquetFile(path) as source:
            for batch in source.iter_batches(CHUNK_ROWS):
                cells = [pl.Series(str(index), batch.column(index)) for index in range(width)]
                frame = pl.DataFrame(cells).select(pl.all().cast(pl.String).fill_null(""))
                yield frame.select(pl.int_range(line, line + frame.height).alias("line"), pl.all(), extra=pl.lit(""))
                line += frame.height

    return [Sheet("", [(1, names)], chunks)]
