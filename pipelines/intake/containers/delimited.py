"""Delimited text as a sheet. Polars splits plain lines; the csv module takes the lines that hold quotes."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TextIO

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers import encoding as encodings
from pipelines.intake.containers.sheet import HEAD_ROWS, Row, Sheet, cell_columns, check_width, frame_of

_SEPARATORS = ";\t,|"
_BLOCK_CHARACTERS = 1 << 24
_HEAD_CHARACTERS = 1 << 18
_PIECE_CHARACTERS = 1 << 16  # Recoding a block in pieces that fit the processor's cache is twice as quick.
_MOST_LINES_IN_A_CELL = 1000  # Far more than any note has. It bounds the search for a closing quote.
_NUMBER_OR_DATE = re.compile(r'\s*"?\d[\d\s.,:/-]*"?\s*')
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
# Text has next to none of these characters, and one byte in thirteen of a binary file is one.
_MOST_CONTROL_SHARE = 0.01
csv.field_size_limit(limits.LINE_CHARACTERS)
# Polars takes text that starts with "x^" and the like for a zlib stream, and drops a leading U+FEFF.
_MISTAKEN_STARTS = (b"x", "\ufeff".encode())


def open_delimited(path: Path, file: str, chosen: str | None) -> Sheet:
    encoding = chosen or encodings.detect(path)
    notes = encodings.guess_notes(chosen, encoding)
    lines = _lines(next(_blocks(path, file, encoding, _HEAD_CHARACTERS), (1, b"\n"))[1])[: 20 * HEAD_ROWS]
    text = "\n".join(lines)
    if "\0" in lines[0] or ("\0" in text and len(_CONTROL.findall(text)) > _MOST_CONTROL_SHARE * len(text)):
        raise RefusalError("intake.not_a_table", file=file)
    declared = re.fullmatch(r'"?sep=(.)"?[;,\t]*', lines[0].lstrip("\ufeff"), re.IGNORECASE)
    separator = declared[1] if declared and declared[1] != '"' else _separator(lines)
    rows = _records(lines, 1, separator, is_head=True)
    head = [row for row in rows if any(cell.strip() for cell in row[1])][:HEAD_ROWS]
    for line, cells in head:
        check_width(file, line, max(index + 1 for index, cell in enumerate(cells) if cell.strip()))
    chunks = partial(_chunks, path, file, encoding, separator)
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - 2, 0))  # A character of UTF-16 has two bytes.
        is_open = not re.search(rb"[\r\n]", stream.read())
    head = head[bool(declared) :]
    return Sheet("", head, chunks, tuple(notes), separator, encoding=encoding, is_last_line_open=is_open)


def split_lines(lines: list[tuple[int, str]]) -> list[Row] | None:
    """Numbered lines of a CSV that stand in a spreadsheet's cells. None if nothing separates most of them alike."""
    texts = [text for _, text in lines]
    separator = _separator(texts)
    rows = [(lines[index][0], cells) for index, cells in _records(texts, 0, separator, is_head=True)]
    width, count = Counter(len(cells) for _, cells in rows).most_common(1)[0]
    return rows if width > 1 and 2 * count > len(rows) > 1 else None


def _separator(lines: list[str]) -> str:
    """The one that cuts the most lines into the same number of cells; between equals, into more cells."""

    def evenness(separator: str) -> tuple[int, int]:
        rows = _records(lines[: 2 * HEAD_ROWS], 1, separator, is_head=True)
        widths = Counter(min(len(cells), limits.COLUMNS + 1) for _, cells in rows if len(cells) > 1)
        return max(((count * min(width - 1, 3), width) for width, count in widths.items()), default=(0, 0))

    return max(_SEPARATORS, key=evenness)


def _blocks(path: Path, file: str, encoding: str, size: int) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines in UTF-8, each with the number of its first line. A run does not end inside a quoted cell."""
    first, piece = 1, min(size, _PIECE_CHARACTERS)
    try:
        with path.open(encoding=encoding, errors=encodings.MARK_BAD_BYTES) as stream:
            while any(pieces := [stream.read(piece).encode() for _ in range(size // piece)]):
                lines = sum(one.count(b"\n") for one in pieces)
                pieces.append(_rest_of_line(stream, file, first + lines))
                lines += pieces[-1].count(b"\n")
                is_open = sum(one.count(b'"') for one in pieces if b'"' in one) % 2
                for _ in range(_MOST_LINES_IN_A_CELL if is_open else 0):
                    pieces.append(more := _rest_of_line(stream, file, first + lines))
                    lines += more.count(b"\n")
                    if not more or more.count(b'"') % 2:
                        break
                block = b"".join(pieces).removesuffix(b"\x1a")
                yield first, block if block.endswith(b"\n") else block + b"\n"
                first += lines
    except UnicodeError:
        line = encodings.first_undecodable_line(path, encoding)
        raise RefusalError("intake.undecodable", file=file, line=line, encoding=encoding) from None
    except LookupError:
        raise RefusalError("intake.unknown_encoding", encoding=encoding) from None


def _rest_of_line(stream: TextIO, file: str, line: int) -> bytes:
    rest = stream.readline(limits.LINE_CHARACTERS)
    if len(rest) == limits.LINE_CHARACTERS:
        raise RefusalError("intake.line_too_long", file=file, line=line, limit=limits.CELL_CHARACTERS)
    return rest.encode()


def _lines(block: bytes) -> list[str]:
    return block.decode().split("\n")[:-1]


def _records(lines: list[str], first: int, separator: str, *, is_head: bool = False) -> Iterator[Row]:
    """Rows of cells. A line whose quotes do not pair up is split as it stands, so that it swallows no other line.

    Excel may save a whole row as one quoted cell. That is split again if it holds a number, or may be the header.
    """
    index = 0
    while index < len(lines):
        cells, used = _quoted_record(lines, index, separator) if '"' in lines[index] else (None, 1)
        if cells and used == 1 and separator in cells[0] and not any(cells[1:]):
            inner = _quoted_record(cells[:1], 0, separator)[0] or cells[0].split(separator)
            cells = inner if is_head or _numbers_in(inner) else cells
        yield first + index, lines[index].split(separator) if cells is None else cells
        index += used


def _quoted_record(lines: list[str], index: int, separator: str) -> tuple[list[str] | None, int]:
    following = (lines[at] + "\n" for at in range(index, min(index + _MOST_LINES_IN_A_CELL, len(lines))))
    reader = csv.reader(following, delimiter=separator, strict=True, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None, 1
    # Two stray quotes on different lines also pair up. The "cell" between them then holds a row's separators and
    # numbers, and the lines are rows by themselves. A note may have as many commas, but leaves its row in pieces.
    if reader.line_num > 1:
        least, (first, *later) = max(len(cells) - 1, 2), lines[index : index + reader.line_num]
        inside = [cell.replace("\n", separator).split(separator) for cell in cells if cell.count(separator) >= least]
        are_rows = any(line.count(separator) >= least for line in later) and (
            first.count(separator) >= least or len(cells) == 1
        )
        if are_rows and any(_numbers_in(parts) >= 2 for parts in inside):
            return None, 1
    return cells, reader.line_num


def _numbers_in(cells: list[str]) -> int:
    return sum(bool(_NUMBER_OR_DATE.fullmatch(cell)) for cell in cells)


def _chunks(path: Path, file: str, encoding: str, separator: str, width: int) -> Iterator[pl.DataFrame]:
    for first, content in _blocks(path, file, encoding, _BLOCK_CHARACTERS):
        is_plain = not content.startswith(_MISTAKEN_STARTS)
        lines = pl.read_lines(content).to_series() if is_plain else pl.Series(_lines(content))
        if b'"' in content:
            yield frame_of(list(_records(_lines(content), first, separator)), width)
        else:
            numbers = pl.int_range(first, first + len(lines), eager=True).alias("line")
            cells = _evenly_split(content, separator, width, len(lines)) if is_plain else None
            yield (_split(lines, separator, width) if cells is None else cells).insert_column(0, numbers)


def _evenly_split(content: bytes, separator: str, width: int, lines: int) -> pl.DataFrame | None:
    """The quick way, where every line has `width` cells. Polars refuses a longer line, and so none can be shorter."""
    if width > 1 and separator.isascii() and content.count(separator.encode()) == lines * (width - 1):
        with suppress(pl.exceptions.PolarsError):
            schema = dict.fromkeys(cell_columns(width), pl.String)
            cells = pl.read_csv(content, has_header=False, separator=separator, quote_char=None, schema=schema)
            return cells.fill_null("").with_columns(extra=pl.lit(None, pl.String)) if cells.height == lines else None
    return None


def _split(lines: pl.Series, separator: str, width: int) -> pl.DataFrame:
    cells = lines.str.splitn(separator, width + 1).struct.rename_fields([*cell_columns(width), "extra"])
    return cells.struct.unnest().with_columns(pl.col("extra").str.replace_all(separator, " ", literal=True))
