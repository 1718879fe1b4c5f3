"""A dBASE, Clipper or FoxPro table as a sheet. The names of its fields are line 1, and deleted records are not read.

dbfread reads the header, the values and the memo file. The records are walked here, since it would not number them,
and knows nothing of Visual FoxPro's nulls.
"""

import re
import struct
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.containers import encoding as encodings
from pipelines.intake.containers.files import as_damage
from pipelines.intake.containers.sheet import CHUNK_ROWS, ERROR, HEAD_ROWS, NO_MEMO, Row, Sheet, check_width, frame_of

# A version, the date of the last change, and after the header the first field's name and type.
_START = re.compile(
    rb"[\x03\x04\x30-\x32\x43\x83\x8b\xf5\xfb].[\x00-\x0c][\x00-\x1f].{28}[^\x00].{10}[BCDFGILMNTVY]", re.DOTALL
)
_RAW = "latin-1"  # Keeps every byte, until the text has told its code page.
_WRITTEN_OUT, _DELETED = "CDFNV", b"*"  # The types of field that are stored as text; a deleted record's first byte.
_NULL_FLAGS, _MAY_BE_NULL, _VARYING = "0", 0x02, "VQ"  # Visual FoxPro's hidden field; a field's flag; two types.
_TELLING_CELLS = 5000  # Of text that is not plain ASCII: plenty to tell a code page by.


def is_dbase(start: bytes) -> bool:
    return bool(_START.match(start))


def open_dbase(path: Path, file: str, encoding: str | None) -> list[Sheet]:
    """The text tells its code page; the header's mark is often missing or wrong."""
    table = _table(path, file)
    telling = (cell for _, cells in _rows(table) for cell in cells if not cell.isascii())
    used = encoding or encodings.likeliest(" ".join(islice(telling, _TELLING_CELLS)).encode(_RAW))

    def rows() -> Iterator[Row]:
        with as_damage(file):
            for line, cells in _rows(table):
                yield line, [cell.encode(_RAW).decode(used, encodings.MARK_BAD_BYTES).strip() for cell in cells]

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        read = rows()
        while some := list(islice(read, CHUNK_ROWS)):
            yield frame_of(some, width)

    notes = tuple(encodings.guess_notes(encoding, used))
    return [Sheet("", list(islice(rows(), HEAD_ROWS)), chunks, notes, encoding=used)]


def _table(path: Path, file: str) -> Any:
    import dbfread

    class AnyField(dbfread.FieldParser):  # type: ignore[misc]
        def field_type_supported(self, _: str) -> bool:
            return True  # One of an unknown type is a column of errors, which may well not be used.

    table = dbfread.DBF(str(path), _RAW, ignorecase=False, parserclass=AnyField, ignore_missing_memofile=True)
    check_width(file, 1, len(table.fields))
    records, length = table.header.numrecords, table.header.recordlen
    if sum(field.length for field in table.fields) >= length:  # Only Clipper keeps a text's length in two bytes.
        for field in table.fields:
            field.length &= 0xFF
    if sum(field.length for field in table.fields) >= length:
        raise RefusalError("intake.damaged", file=file)
    with path.open("rb") as stream:
        stream.seek(end := table.header.headerlen + records * length)
        beyond = stream.read(length)
    if len(beyond) == length and beyond.startswith((b" ", _DELETED)) and beyond.strip(b" \x1a"):
        raise RefusalError("intake.more_than_counted", file=file, count=records)
    if path.stat().st_size < end:
        raise RefusalError("intake.cut_short", file=file)
    return table


def _rows(table: Any) -> Iterator[Row]:
    from dbfread.memo import open_memofile

    yield 1, [field.name for field in table.fields if field.type != _NULL_FLAGS]
    starts = list(accumulate((field.length for field in table.fields), initial=1))
    memos = open_memofile(table.memofilename, table.header.dbversion) if table.memofilename else nullcontext()
    with Path(table.filename).open("rb") as stream, memos as memo:
        parse = table.parserclass(table, memo).parse
        stream.seek(table.header.headerlen)
        for line in range(2, table.header.numrecords + 2):
            record = stream.read(table.header.recordlen)
            if not record.startswith(_DELETED):
                stored = [
                    (field, record[at : at + field.length]) for field, at in zip(table.fields, starts, strict=False)
                ]
                yield line, [_text(field, data, parse, has_memo=memo is not None) for field, data in _filled(stored)]


def _filled(stored: list[tuple[Any, bytes]]) -> Iterator[tuple[Any, bytes]]:
    """Visual FoxPro's hidden field has a bit for each text that is shorter than its field, and for each null."""
    bits = int.from_bytes(b"".join(data for field, data in stored if field.type == _NULL_FLAGS), "little")
    for field, whole in stored:
        data = whole
        if field.type in _VARYING:
            data, bits = whole[: whole[-1]] if bits & 1 else whole, bits >> 1
        if field.reserved1 & _MAY_BE_NULL:
            data, bits = b"" if bits & 1 else data, bits >> 1
        if field.type != _NULL_FLAGS:
            yield field, data


def _text(field: Any, data: bytes, parse: Callable[[Any, bytes], Any], *, has_memo: bool) -> str:
    """Numbers and dates stay as they are written: the library would blank a number too long for its field."""
    if field.type in _WRITTEN_OUT or not data:
        return data.strip(b"\0 ").decode(_RAW)
    if field.type == "M" and not has_memo:
        return NO_MEMO if data.strip(b"\0 ") not in (b"", b"0") else ""
    try:
        value = parse(field, data)
    except (ValueError, OverflowError, OSError, struct.error):
        return ERROR
    return "" if value is None else ERROR if isinstance(value, bytes) else str(value)
