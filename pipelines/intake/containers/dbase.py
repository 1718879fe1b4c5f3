"""A dBASE or FoxPro table as a sheet. The names of its fields are line 1, and deleted records are not read."""

import re
import struct
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.containers import encoding as encodings
from pipelines.intake.containers.files import as_damage
from pipelines.intake.containers.sheet import CHUNK_ROWS, ERROR, HEAD_ROWS, Row, Sheet, check_width, frame_of
from pipelines.messages import Message

# A version, the date of the last change, and after the header the first field's name and type.
_START = re.compile(rb"[\x03\x04\x30\x31\x83\x8b\xf5].[\x00-\x0c][\x00-\x1f].{28}[^\x00].{10}[CNDLFMI]", re.DOTALL)


def is_dbase(start: bytes) -> bool:
    return bool(_START.match(start))


def open_dbase(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """The text tells its code page; the header's mark is often missing or wrong."""
    with path.open("rb") as stream:
        records, first, length = struct.unpack("<4xIHH", stream.read(12))
        stream.seek(first + records * length)
        beyond = stream.read(length)
    if len(beyond) == length and beyond.startswith((b" ", b"*")) and beyond.strip(b" \x1a"):
        raise RefusalError("intake.more_than_counted", file=file, count=records)
    if path.stat().st_size < first + records * length:
        raise RefusalError("intake.cut_short", file=file)
    used = encoding or encodings.detect(path, first)

    def rows() -> Iterator[Row]:
        import shapefile

        with as_damage(file), path.open("rb") as stream:
            table = shapefile.DbfReader(stream, encoding=used)
            fields = table.data_fields.copy()
            check_width(file, 1, len(fields))
            # As text, like every other cell: the library would blank a number that it cannot read.
            table.data_fields[:] = [field._replace(field_type=shapefile.FieldType.C) for field in fields]
            yield 1, [field.name for field in fields]
            for record in table.iterRecords():
                cells = zip(record, fields, strict=True)  # A memo's text is in another file.
                yield record.oid + 2, [ERROR if field.field_type == "M" else cell.strip() for cell, field in cells]

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        read = rows()
        while some := list(islice(read, CHUNK_ROWS)):
            yield frame_of(some, width)

    notes = () if encoding or used.startswith("utf") else (Message("intake.encoding_guessed", encoding=used),)
    return [Sheet("", list(islice(rows(), HEAD_ROWS)), chunks, notes)]
